// Clusters with settings given by name, and declares no struct. It needs a 64-bit Java 22 or later. After `make lib`:
//
//     java --enable-native-access=ALL-UNNAMED examples-java/Cluster.java target/release/libdhc.so
import static java.lang.foreign.ValueLayout.*;

import java.lang.foreign.*;
import java.lang.invoke.MethodHandle;
import java.nio.file.Path;
import java.util.Arrays;

public class Cluster {
    static SymbolLookup library;

    static MethodHandle function(String name, MemoryLayout result, MemoryLayout... arguments) {
        var address = library.find(name).orElseThrow();
        return Linker.nativeLinker().downcallHandle(address, FunctionDescriptor.of(result, arguments));
    }

    static String text(MemorySegment pointer) {
        return pointer.reinterpret(Long.MAX_VALUE).getString(0);
    }

    static void check(int status) throws Throwable {
        if (status == 0) return;
        var message = (MemorySegment) function("dhc_status_message", ADDRESS, JAVA_INT).invoke(status);
        throw new IllegalArgumentException(text(message));
    }

    /** Takes a number, or the name of a choice. */
    static void set(Arena arena, MemorySegment config, String name, Object value) throws Throwable {
        var setNumber = function("dhc_config_set", JAVA_INT, ADDRESS, ADDRESS, JAVA_DOUBLE, ADDRESS);
        var setChoice = function("dhc_config_set_choice", JAVA_INT, ADDRESS, ADDRESS, ADDRESS, ADDRESS);
        var problem = arena.allocate(ADDRESS);
        int status = value instanceof String choice
                ? (int) setChoice.invoke(config, arena.allocateFrom(name), arena.allocateFrom(choice), problem)
                : (int) setNumber.invoke(config, arena.allocateFrom(name), ((Number) value).doubleValue(), problem);
        if (status != 0) throw new IllegalArgumentException(name + ": " + text(problem.get(ADDRESS, 0)));
    }

    public static void main(String[] arguments) throws Throwable {
        library = SymbolLookup.libraryLookup(Path.of(arguments[0]), Arena.global());
        var configSize = function("dhc_config_size", JAVA_LONG);
        var configInit = function("dhc_config_init", JAVA_INT, ADDRESS, JAVA_LONG, JAVA_INT);
        var scratchSize = function("dhc_scratch_size", JAVA_INT, JAVA_LONG, JAVA_LONG, ADDRESS, ADDRESS);
        var cluster = function(
                "dhc_cluster", JAVA_INT, ADDRESS, JAVA_LONG, JAVA_LONG, ADDRESS, ADDRESS, JAVA_LONG, ADDRESS, ADDRESS);

        try (var arena = Arena.ofConfined()) {
            var config = arena.allocate((long) configSize.invoke(), ADDRESS.byteAlignment());
            check((int) configInit.invoke(config, config.byteSize(), 0));
            set(arena, config, "metric", "cosine");
            set(arena, config, "clusters", 2);
            try {
                set(arena, config, "noise", 2);
            } catch (IllegalArgumentException refusal) {
                System.out.println(refusal.getMessage());
            }

            long n = 8, dim = 2;
            var points = arena.allocateFrom(JAVA_FLOAT, 1, 0, 2, 0.1f, 30, 1, 40, 3, 0, 1, 0.1f, 2, 1, 30, 3, 40);
            var size = arena.allocate(JAVA_LONG);
            check((int) scratchSize.invoke(n, dim, config, size));
            var scratch = arena.allocate(size.get(JAVA_LONG, 0)); // Unlike a byte[], it can pass 2 GiB.
            var labels = arena.allocate(JAVA_INT, n);
            check((int) cluster.invoke(points, n, dim, config, scratch, scratch.byteSize(), labels, MemorySegment.NULL));
            System.out.println(Arrays.toString(labels.toArray(JAVA_INT)));
        }
    }
}
