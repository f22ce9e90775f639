// Prints JSON for people to read.
#include "JsonPrinter.h"

#include <nlohmann/json.hpp>

#include <algorithm>
#include <ostream>

namespace spa::document {
namespace {

constexpr std::size_t pageWidth = 100;
/// Deeper levels are not indented further, so that the text grows in step with the value.
constexpr std::size_t deepestIndent = 40;

void appendScalar(const Json &json, std::string &text) {
  text += json.dump(-1, ' ', false, Json::error_handler_t::replace);
}

void appendString(std::string_view string, std::string &text) {
  const auto plain = [](char c) { return c >= ' ' && c <= '~' && c != '"' && c != '\\'; };
  if (std::all_of(string.begin(), string.end(), plain))
    text.append(1, '"').append(string).append(1, '"');
  else
    appendScalar(string, text);
}

/// Gives up, and returns false, once `text` is longer than `limit`.
bool appendOnOneLine(const Json &json, std::string &text, std::size_t limit) {
  if (json.is_string()) {
    appendString(json.get_ref<const std::string &>(), text);
  } else if (!json.is_structured()) {
    appendScalar(json, text);
  } else {
    text += json.is_array() ? '[' : '{';
    for (auto part = json.begin(); part != json.end(); ++part) {
      if (part != json.begin())
        text += ", ";
      if (json.is_object()) {
        appendString(part.key(), text);
        text += ": ";
      }
      if (text.size() > limit || !appendOnOneLine(*part, text, limit))
        return false;
    }
    text += json.is_array() ? ']' : '}';
  }
  return text.size() <= limit;
}

} // namespace

JsonPrinter &JsonPrinter::key(std::string_view name) {
  std::string text;
  appendString(name, text);
  text += ": ";
  beginValue();
  out << text;
  keyWidth = text.size();
  return *this;
}

void JsonPrinter::value(const Json &json) {
  if (!json.is_structured())
    return row(json);
  if (json.is_array() || keyWidth == 0) {
    const std::size_t used = 2 * std::min(depth, deepestIndent) + keyWidth + 1;
    std::string text;
    if (appendOnOneLine(json, text, pageWidth - std::min(used, pageWidth))) {
      beginValue();
      out << text;
      return;
    }
  }
  const Parts parts = [&] {
    for (auto part = json.begin(); part != json.end(); ++part)
      (json.is_object() ? key(part.key()) : *this).value(*part);
  };
  json.is_array() ? array(parts) : object(parts);
}

void JsonPrinter::row(const Json &json) {
  std::string text;
  appendOnOneLine(json, text, std::string::npos);
  beginValue();
  out << text;
}

void JsonPrinter::container(char open, const Parts &parts, char close) {
  beginValue();
  out << open;
  ++depth;
  first = true;
  parts();
  --depth;
  if (!first)
    newLine();
  out << close;
  first = false;
}

void JsonPrinter::beginValue() {
  if (keyWidth == 0 && depth > 0) {
    if (!first)
      out << ',';
    newLine();
  }
  keyWidth = 0;
  first = false;
}

void JsonPrinter::newLine() { out << '\n' + std::string(2 * std::min(depth, deepestIndent), ' '); }

} // namespace spa::document
