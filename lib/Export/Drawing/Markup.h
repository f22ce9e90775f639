// Text for HTML, SVG and Graphviz's HTML-like labels.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace spa::drawing {

/// Keeps `text` text, in an element or in a quoted attribute.
std::string escaped(std::string_view text);

/// `text` cut to at most `length` characters, the last of them an ellipsis.
std::string shortened(std::string_view text, std::size_t length);

/// A number to six digits, or "?" for NaN.
std::string rounded(double value);

} // namespace spa::drawing
