// Escapes, shortens and formats text for drawings.
#include "Markup.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace spa::drawing {
namespace {

bool startsCharacter(char byte) { return (static_cast<unsigned char>(byte) & 0xC0) != 0x80; }

} // namespace

std::string escaped(std::string_view text) {
  std::string markup;
  for (const char byte : text) {
    if (byte == '&')
      markup += "&amp;";
    else if (byte == '<')
      markup += "&lt;";
    else if (byte == '>')
      markup += "&gt;";
    else if (byte == '"')
      markup += "&quot;";
    else // XML has no way to write most control characters.
      markup += static_cast<unsigned char>(byte) < ' ' ? ' ' : byte;
  }
  return markup;
}

std::size_t lengthOf(std::string_view text) {
  return static_cast<std::size_t>(std::count_if(text.begin(), text.end(), startsCharacter));
}

std::string shortened(std::string_view text, std::size_t length) {
  if (lengthOf(text) <= length)
    return std::string(text);
  std::size_t end = 0;
  for (std::size_t started = 0; !startsCharacter(text[end]) || ++started < length;)
    ++end;
  return fmt::format("{}…", text.substr(0, end));
}

std::string rounded(double value) { return std::isnan(value) ? "?" : fmt::format("{:.6g}", value); }

} // namespace spa::drawing
