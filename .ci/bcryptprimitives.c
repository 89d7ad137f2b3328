// A stand-in for tests under Wine 8, which lacks this DLL. Windows 10 has it, and Rust's standard library asks it for
// random bytes. With it, the tests run the very binary that is released.
#include <windows.h>

#include <ntsecapi.h>

__declspec(dllexport) BOOL WINAPI ProcessPrng(PBYTE data, SIZE_T size) {
    return RtlGenRandom(data, (ULONG)size);
}
