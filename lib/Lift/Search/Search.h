// The searching strategies: for a lifting, and for the closest fit where there is none.
#pragma once

#include "../Job.h"

namespace spa::lifting {

/// Finds the smallest lifting and verifies it, or else says why there is none.
void liftBySearch(Job &job);

/// Finds the edit that comes closest, by least squares on the logarithms, and measures it.
void liftByFit(Job &job);

} // namespace spa::lifting
