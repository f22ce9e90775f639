// Finds lines and columns in the text of a file.
#include "spa/Support/Source.h"

#include "spa/Support/Text.h"

#include <algorithm>

namespace spa {

std::string_view Source::slice(SourceRange range) const {
  const std::size_t begin = std::min<std::size_t>(range.begin, text.size());
  return std::string_view(text).substr(begin, std::max(range.begin, range.end) - range.begin);
}

Location Source::locate(SourceRange range) const {
  if (text.empty())
    return {.file = name};
  const std::string_view all = text;
  const std::size_t begin = std::min<std::size_t>(range.begin, all.size());
  std::size_t line = 1;
  std::size_t lineBegin = 0;
  for (std::size_t at = 0; at < begin; ++at) {
    if (all[at] == '\n' || (all[at] == '\r' && all.substr(at + 1, 1) != "\n")) {
      ++line;
      lineBegin = at + 1;
    }
  }
  const std::size_t lineEnd = std::min(all.find_first_of("\r\n", lineBegin), all.size());
  return {.file = name,
          .line = line,
          .column = countCharacters(all.substr(lineBegin, begin - lineBegin)) + 1,
          .length = countCharacters(slice(range).substr(0, std::max(lineEnd, begin) - begin)),
          .lineText = std::string(all.substr(lineBegin, lineEnd - lineBegin))};
}

} // namespace spa
