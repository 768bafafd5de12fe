import binaryen from "binaryen";

/** Those that Rust uses. With all of them, Binaryen would write instructions that Node 20 lacks. */
const FEATURES = ["SIMD128", "BulkMemory", "BulkMemoryOpt", "SignExt", "NontrappingFPToInt", "MutableGlobals"];

/** Optimises a module, and keeps only the exports in `wanted`. Rust exports the whole C interface. */
export function shrink(bytes, wanted) {
    const module = binaryen.readBinary(bytes);
    module.setFeatures(FEATURES.reduce((features, name) => features | binaryen.Features[name], 0));
    for (const { name } of WebAssembly.Module.exports(new WebAssembly.Module(bytes))) {
        if (!wanted.has(name)) module.removeExport(name);
    }
    binaryen.setOptimizeLevel(2);
    binaryen.setShrinkLevel(0);
    module.optimize();
    if (!module.validate()) throw new Error("the module uses a feature of WebAssembly that FEATURES does not list");
    return module.emitBinary();
}
