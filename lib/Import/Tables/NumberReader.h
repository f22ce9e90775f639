// Reads the numbers of one file, which may use a decimal point or a decimal comma.
#pragma once

#include "spa/Support/Numbers.h"
#include "spa/Support/SourceFile.h"

#include <optional>
#include <string>
#include <string_view>

namespace spa::tables {

/// The value of `text`, if it is nothing but digits.
inline std::optional<std::uint64_t> readCount(std::string_view text) {
  return parseNumber<std::uint64_t>(text);
}

/// In "1,234" and "1.234" the mark may be a decimal one or may group thousands. It is read as
/// decimal, and `checkMarks` then asks whether the rest of the file bears that out.
class NumberReader {
public:
  NumberReader(const SourceLines &lines, bool commaIsUsual)
      : lines(lines), commaIsUsual(commaIsUsual) {}

  /// The value of a decimal number or a fraction on the current line, if `text` is one.
  std::optional<double> read(std::string_view text);
  void checkMarks(ErrorList &errors) const;

private:
  struct MarkUse {
    bool surelyDecimal = false;
    std::string doubtful = {}; ///< The first number in which the mark might group thousands.
    Location doubtfulAt = {};
  };

  std::optional<double> readDecimal(std::string_view text);
  void noteMark(std::string_view text, std::size_t position);

  const SourceLines &lines;
  bool commaIsUsual;
  MarkUse point;
  MarkUse comma;
  std::string respelled;
};

} // namespace spa::tables
