// Gives out identifiers that are distinct and that a language does not reserve.
#pragma once

#include "spa/IR/Module.h"

#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace spa::writing {

bool startsIdentifier(char c);
bool continuesIdentifier(char c);
bool isReserved(std::string_view word, Language language);

/// One distinct identifier for each of `wanted`. A name that is usable is kept where it first
/// occurs; the others gain a suffix.
std::vector<std::string> safeNames(std::span<const std::string> wanted, Language language);

/// The `name` of each item.
template <class Items> std::vector<std::string> namesOf(const Items &items) {
  std::vector<std::string> names;
  names.reserve(items.size());
  for (const auto &item : items)
    names.push_back(item.name);
  return names;
}

std::string joined(std::span<const std::string> parts, std::string_view separator);

} // namespace spa::writing
