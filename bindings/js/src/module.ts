/** In base 64. The build fills it in. */
declare const GZIPPED_MODULE: string;

let compiled: Promise<WebAssembly.Module> | undefined;

async function compile(): Promise<WebAssembly.Module> {
    const text = atob(GZIPPED_MODULE);
    const gzipped = new Uint8Array(text.length).map((_, index) => text.charCodeAt(index));
    const bytes = new Blob([gzipped]).stream().pipeThrough(new DecompressionStream("gzip"));
    return WebAssembly.compile(await new Response(bytes).arrayBuffer());
}

/** Compiles the library on first use. */
export function loadModule(): Promise<WebAssembly.Module> {
    return (compiled ??= compile());
}
