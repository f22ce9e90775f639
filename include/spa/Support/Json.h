// The JSON value type, declared only: include <nlohmann/json.hpp> to use it.
#pragma once

#include <nlohmann/json_fwd.hpp>

namespace spa {

/// Keys keep the order in which they were added.
using Json = nlohmann::ordered_json;

} // namespace spa
