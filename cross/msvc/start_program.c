/* The entry of a program. It is apart from start.c, as a DLL has no main. */
int main(void);
void exit(int status);

void mainCRTStartup(void) {
    exit(main());
}
