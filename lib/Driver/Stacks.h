// Stacks that are large enough for the deepest model that the limits allow.
#pragma once

#include "spa/Support/Limits.h"

#include <functional>

namespace spa::driver {

/// Runs `body`, which must not throw, with stacks that hold the deepest nesting that `limits`
/// allows, on its own thread and on the workers. Throws if there is no room for that.
void runOnLargeStacks(const Limits &limits, const std::function<void()> &body);

/// What the stacks of all worker threads come to.
std::uint64_t allWorkerStackBytes(const Limits &limits);

} // namespace spa::driver
