// Numbers as text, whatever the locale.
#include "spa/Support/Numbers.h"

#include <fmt/core.h>

#include <array>
#include <charconv>
#include <cmath>
#include <limits>

namespace spa {

std::string formatNumber(double value) { return fmt::format("{}", value); }

double shortestDecimal(double value, double slack) {
  std::array<char, 32> text{};
  for (int digits = 0; digits < std::numeric_limits<double>::max_digits10 - 1; ++digits) {
    const auto written = std::to_chars(text.data(), text.data() + text.size(), value,
                                       std::chars_format::scientific, digits);
    double rounded = value;
    std::from_chars(text.data(), written.ptr, rounded);
    if (std::abs(rounded - value) <= slack * std::abs(value))
      return rounded;
  }
  return value;
}

} // namespace spa
