// Numbers as text, whatever the locale.
#pragma once

#include <string>

namespace spa {

/// The shortest text that reads back as `value`: "2", "0.1", "1e-09".
std::string formatNumber(double value);

/// The number with the fewest significant digits within a relative `slack` of `value`.
double shortestDecimal(double value, double slack);

} // namespace spa
