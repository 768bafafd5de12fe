// The part of Arduino's core that the example uses.
#pragma once

#include <stdio.h>
#include <stdlib.h>

void setup();
void loop();

inline long random(long limit) { return rand() % limit; }

struct SerialPort {
    void begin(long) {}
    explicit operator bool() const { return true; }
    void print(const char *text) { printf("%s", text); }
    void print(long number) { printf("%ld", number); }
    void println() { print("\n"); }
    void println(long number) { printf("%ld\n", number); }
};

extern SerialPort Serial;
