# For a prefix that pkg-config does not search, set PKG_CONFIG_PATH=PREFIX/lib/pkgconfig.
all: minimal minimal-static

minimal: ../minimal.c
	$(CC) $< $$(pkg-config --cflags --libs dhc) -o $@

minimal-static: ../minimal.c
	$(CC) -static $< $$(pkg-config --static --cflags --libs dhc) -o $@
