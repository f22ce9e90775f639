// Which numbers are easy to read, and which choices of values are the plainest.
#include "ShortNumbers.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <string_view>

namespace spa::solving {
namespace {

constexpr double roundingNoise = 1e-13;

using NumberText = std::array<char, 32>;

std::string_view scientific(double value, int digits, NumberText &text) {
  return {text.data(), std::to_chars(text.data(), text.data() + text.size(), value,
                                     std::chars_format::scientific, digits - 1)
                           .ptr};
}

/// Of the first twelve, since later ones may be rounding errors.
std::size_t significantDigits(double value) {
  NumberText text{};
  const std::string_view written = scientific(value, 12, text);
  return std::max<std::size_t>(1, written.substr(0, written.find('e')).find_last_not_of('0'));
}

bool isNear(double a, double b) { return std::abs(a - b) <= roundingNoise * b; }

/// The numerator and denominator of a small fraction that `value` is, by continued fractions.
std::optional<std::pair<double, double>> smallFraction(double value) {
  std::pair<double, double> earlier{0, 1};
  std::pair<double, double> latest{1, 0};
  for (double rest = value; std::isfinite(rest); rest = 1 / (rest - std::floor(rest))) {
    const double whole = std::floor(rest);
    earlier = {whole * latest.first + earlier.first, whole * latest.second + earlier.second};
    std::swap(earlier, latest);
    if (latest.first * latest.second > 1e8)
      break;
    if (isNear(latest.first / latest.second, value))
      return latest;
  }
  return std::nullopt;
}

} // namespace

double roundToDigits(double value, int digits) {
  NumberText text{};
  const std::string_view written = scientific(value, digits, text);
  std::from_chars(written.data(), written.data() + written.size(), value);
  return value;
}

std::optional<double> shortNeighbour(double value, double start) {
  if (const double decimal = roundToDigits(value, 10); isNear(decimal, value))
    return decimal;
  if (const auto fraction = smallFraction(value))
    return fraction->first / fraction->second;
  for (const double multiple :
       {start * roundToDigits(value / start, 6), start / roundToDigits(start / value, 6)})
    if (isNear(multiple, value))
      return multiple;
  if (const auto fraction = smallFraction(value / start))
    return start * fraction->first / fraction->second;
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
