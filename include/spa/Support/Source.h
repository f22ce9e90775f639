// The text of an input file, decoded to UTF-8, and positions in it.
#pragma once

#include "spa/Support/Diagnostic.h"

#include <cstdint>
#include <string>
#include <string_view>

namespace spa {

/// The bytes [begin, end) of a `Source::text`.
struct SourceRange {
  std::uint32_t begin = 0;
  std::uint32_t end = 0;

  bool empty() const { return begin == end; }
  bool operator==(const SourceRange &) const = default;
};

/// How a file was stored. Bytes that are not valid UTF-8 are taken as Latin-1.
enum class Encoding { Utf8, Utf8Bom, Utf16Le, Utf16LeBom, Utf16Be, Utf16BeBom, Latin1 };

struct Source {
  std::string name = {}; ///< As shown in diagnostics.
  std::string text = {}; ///< Valid UTF-8 with no byte-order mark; line ends are as in the file.
  Encoding encoding = Encoding::Utf8;

  std::string_view slice(SourceRange range) const;
  /// Takes time in step with the text, so call it only for a message.
  Location locate(SourceRange range) const;
};

/// Detects the encoding of `bytes`. `encode(source.text, source.encoding)` gives them back.
Source decode(std::string name, std::string_view bytes);
std::string encode(std::string_view text, Encoding encoding);

/// Reads and decodes a file, or standard input for "-". Throws if that fails.
Source readSource(const std::string &path);

} // namespace spa
