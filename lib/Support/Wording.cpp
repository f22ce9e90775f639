// Puts counts and shares into words.
#include "spa/Support/Wording.h"

#include <fmt/core.h>

namespace spa {

std::string counted(std::uint64_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

std::string percent(double share) {
  constexpr double smallest = 1e-4;
  if (share < smallest)
    return fmt::format("{:.2g}", share);
  return share < 10 ? fmt::format("{:.3g}%", 100 * share) : fmt::format("{:.0f}%", 100 * share);
}

} // namespace spa
