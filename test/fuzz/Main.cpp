// libFuzzer's entry point. The build says which target it calls.
#include "Targets.h"

#include <cstdint>

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t *data, std::size_t size) {
  spa::fuzz::SPA_FUZZ_TARGET({reinterpret_cast<const char *>(data), size});
  return 0;
}
