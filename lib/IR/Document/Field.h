// A place in a parsed document. Every accessor checks the shape, and names the place if it is
// wrong.
#pragma once

#include "spa/Support/Json.h"
#include "spa/Support/Source.h"

#include <initializer_list>
#include <optional>
#include <span>
#include <unordered_map>
#include <vector>

namespace spa::document {

class Field {
public:
  explicit Field(const Json &root) : root(&root), node(&root) {}

  const Json &json() const { return *node; }
  [[noreturn]] void fail(const std::string &message) const;

  /// Refuses other members, so that a misspelt one is not silently passed over.
  void allowOnly(std::initializer_list<std::string_view> keys) const;
  Field operator[](const char *key) const;
  std::optional<Field> find(const char *key) const;
  std::vector<std::pair<std::string, Field>> members() const;
  std::vector<Field> elements() const;
  std::vector<Field> elements(std::size_t count) const;
  /// These two take a member that is left out as empty, or false.
  std::vector<Field> list(const char *key) const;
  bool flag(const char *key) const;

  bool isString() const;
  const std::string &string() const;
  std::vector<std::string> strings() const;
  bool boolean() const;
  double number() const;
  std::int32_t integer() const;
  /// A count or an index: never the value of an invalid id.
  std::uint32_t index() const;
  SourceRange range() const;
  /// The place of this string in `words`.
  std::size_t word(std::span<const char *const> words) const;

private:
  Field(const Json *root, const Json &node) : root(root), node(&node) {}
  void expect(bool holds, std::string_view what) const;
  double wholeNumber(double least, double most) const;

  const Json *root;
  const Json *node;
};

/// Gives names of one kind the indices 0, 1, ...
class NameIndex {
public:
  explicit NameIndex(std::string_view kind) : kind(kind) {}

  /// Both fail at `field`: for a name that is there already, and for one that is not there.
  void add(const std::string &name, const Field &field);
  std::size_t operator[](const Field &field) const;

private:
  std::string_view kind;
  std::unordered_map<std::string, std::size_t> indices;
};

} // namespace spa::document
