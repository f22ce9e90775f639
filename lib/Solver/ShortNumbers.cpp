// Which numbers are easy to read, and which choices of values are the plainest.
#include "ShortNumbers.h"

#include "spa/Support/Numbers.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <string_view>

namespace spa::solving {
namespace {

constexpr double roundingNoise = 1e-13;

/// Of the first twelve, since later ones may be rounding errors.
std::size_t significantDigits(double value) {
  std::array<char, 32> text{};
  const std::string_view written(text.data(),
                                 std::to_chars(text.data(), text.data() + text.size(), value,
                                               std::chars_format::scientific, 11)
                                     .ptr);
  return std::max<std::size_t>(1, written.substr(0, written.find('e')).find_last_not_of('0'));
}

bool isNear(double a, double b) { return std::abs(a - b) <= roundingNoise * b; }

/// The small fraction that `value` is, but for rounding.
std::optional<Fraction> smallFraction(double value) {
  const auto small = [](Fraction fraction) {
    return fraction.numerator * fraction.denominator <= 1e8;
  };
  for (const Fraction fraction : convergents(value, small))
    if (isNear(fraction.numerator / fraction.denominator, value))
      return fraction;
  return std::nullopt;
}

} // namespace

std::optional<double> shortNeighbour(double value, double start) {
  if (const double decimal = roundToDigits(value, 10); isNear(decimal, value))
    return decimal;
  if (const auto fraction = smallFraction(value))
    return fraction->numerator / fraction->denominator;
  for (const double multiple :
       {start * roundToDigits(value / start, 6), start / roundToDigits(start / value, 6)})
    if (isNear(multiple, value))
      return multiple;
  if (const auto fraction = smallFraction(value / start))
    return start * fraction->numerator / fraction->denominator;
  return std::nullopt;
}

void Clutter::add(std::size_t index, const Unknown &unknown, double value) {
  const std::size_t written = significantDigits(value);
  std::size_t digits = written;
  // A new selfloop has no old rate to be read against.
  if (unknown.kind == Unknown::Kind::Given)
    digits = std::min({written, significantDigits(value / unknown.start),
                       significantDigits(unknown.start / value)});
  ++count;
  if (digits > 8) {
    ++longNumbers;
    doublings +=
        static_cast<std::size_t>(std::min(std::abs(std::log2(value / unknown.start)), 1e4));
  }
  earliest = std::min(earliest, index);
  characters += written + (value < 1 ? 1 : 0);
  lateness += index;
}

} // namespace spa::solving
