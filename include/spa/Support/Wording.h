// Counts and shares, as a person reads them.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace spa {

/// "1 state", "12 states".
std::string counted(std::uint64_t count, std::string_view noun);

/// A relative error: "12.5%", or "2e-07" if it is tiny.
std::string percent(double share);

} // namespace spa
