// Text for HTML, SVG and Graphviz's HTML-like labels.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace spa::drawing {

/// Keeps `text` text, in an element or in a quoted attribute.
std::string escaped(std::string_view text);

/// How many characters the UTF-8 `text` has.
std::size_t lengthOf(std::string_view text);

/// `text` cut to at most `length` characters, the last of them an ellipsis.
std::string shortened(std::string_view text, std::size_t length);

/// A number to six digits, or "?" for NaN.
std::string rounded(double value);

/// A relative error: "12.5%", or "2e-07" if it is tiny.
std::string percent(double share);

/// "1 state", "1,024 states".
std::string counted(std::size_t count, std::string_view noun);

/// "1,024".
std::string grouped(std::size_t count);

} // namespace spa::drawing
