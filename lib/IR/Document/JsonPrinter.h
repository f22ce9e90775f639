// Prints JSON for people to read, piece by piece, so that a large document is never held whole.
#pragma once

#include "spa/Support/Json.h"

#include <functional>
#include <iosfwd>
#include <string>
#include <string_view>

namespace spa::document {

/// An array, or an object in an array, goes on one line if it fits there. Any other has one line
/// for each of its parts.
class JsonPrinter {
public:
  using Parts = std::function<void()>;

  explicit JsonPrinter(std::ostream &out) : out(out) {}

  /// Begins a member, whose value is whatever is printed next.
  JsonPrinter &key(std::string_view name);
  void value(const Json &json);
  /// Prints `json` on one line, however long.
  void row(const Json &json);
  void object(const Parts &members) { container('{', members, '}'); }
  void array(const Parts &elements) { container('[', elements, ']'); }

private:
  void container(char open, const Parts &parts, char close);
  void beginValue();
  void newLine();

  std::ostream &out;
  std::size_t depth = 0;
  std::size_t keyWidth = 0; ///< Not 0 between a key and its value.
  bool first = true;
};

} // namespace spa::document
