import type { Engine } from "./engine.js";
import type { Settings } from "./options.js";

const SMALLEST_FLOAT = 2 ** -126;

/** Gives the address of a `dhc_config` that reports progress. `known` is that of a `dhc_known`. */
export function putConfig(engine: Engine, settings: Settings, known = 0): number {
    const { library } = engine;
    const config = engine.reserve(library.dhc_config_size());
    engine.check(library.dhc_config_init(config, library.dhc_config_size(), 0));
    engine.frame(() => {
        for (const [option, value] of Object.entries(settings) as [string, string | number | boolean][]) {
            const name = engine.putText(option.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`));
            // In C, a threshold of 0 asks for the automatic cut. Here leaving it out does.
            const least = option === "threshold" ? SMALLEST_FLOAT : 0;
            const status =
                typeof value === "string"
                    ? library.dhc_config_set_choice(config, name, engine.putText(value), 0)
                    : library.dhc_config_set(config, name, Math.max(Number(value), least), 0);
            engine.check(status, { option });
        }
        engine.check(library.dhc_config_set_pointer(config, engine.putText("known"), known, 0));
        engine.check(library.dhc_config_set_pointer(config, engine.putText("progress"), library.host_progress(), 0));
    });
    return config;
}
