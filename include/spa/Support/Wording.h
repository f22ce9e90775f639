// Counts, shares and lists, as a person reads them.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>

namespace spa {

/// "1 state", "12 states".
std::string counted(std::uint64_t count, std::string_view noun);

/// A relative error: "12.5%", or "2e-07" if it is tiny.
std::string percent(double share);

/// "a", "a and b", "a, b and c", with `conjunction` for the "and".
std::string listed(std::span<const std::string> words, std::string_view conjunction = "and");

/// "a, b, c", or past `shown` words, "a, b and 5 more".
std::string firstFew(std::span<const std::string> words, std::size_t shown);

} // namespace spa
