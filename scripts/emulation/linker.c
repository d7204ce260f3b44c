/* A gcc.exe for Wine. It hands its arguments to Linux's cross compiler, and waits, which Wine's CreateProcess cannot. */
#include <stdlib.h>
#include <windows.h>

typedef char *(*UnixPath)(const WCHAR *path);
typedef LONG (*UnixSpawn)(char *const arguments[], int wait);

static void *find(const char *library, const char *name) {
    return (void *)GetProcAddress(GetModuleHandleA(library), name);
}

int wmain(int count, WCHAR **words) {
    UnixPath unix_path = (UnixPath)find("kernel32", "wine_get_unix_file_name");
    UnixSpawn unix_spawn = (UnixSpawn)find("ntdll", "__wine_unix_spawnvp");
    static char options[64][256];
    char *arguments[65] = {"x86_64-w64-mingw32-gcc"};
    if (!unix_path || !unix_spawn || count > 64) return EXIT_FAILURE;
    for (int index = 1; index < count; index++) {
        wcstombs(options[index], words[index], sizeof options[index] - 1);
        arguments[index] = words[index][0] == L'-' ? options[index] : unix_path(words[index]);
    }
    return unix_spawn(arguments, TRUE);
}
