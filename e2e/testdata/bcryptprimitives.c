// Go takes its random numbers from this library, which Windows 10 has and the
// Wine 8.0 of Debian 12 lacks. Only the test's own Wine prefix gets this stand-in.
#include <windows.h>
#include <ntsecapi.h>

__declspec(dllexport) BOOL WINAPI ProcessPrng(BYTE *data, SIZE_T size) { return RtlGenRandom(data, size); }
