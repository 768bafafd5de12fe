import { DhcError, requireRoom, show } from "./errors.js";

export type Bytes = ArrayBuffer | ArrayBufferView;

/** A copy, since the caller's may change before the library is loaded. */
export function copyBytes(given: Bytes): Uint8Array {
    if (typeof given?.byteLength !== "number") {
        throw new DhcError(`the bytes must be a Uint8Array or an ArrayBuffer, not ${show(given)}`);
    }
    requireRoom(given.byteLength, "the bytes");
    const bytes = ArrayBuffer.isView(given)
        ? new Uint8Array(given.buffer, given.byteOffset, given.byteLength)
        : new Uint8Array(given);
    return bytes.slice();
}
