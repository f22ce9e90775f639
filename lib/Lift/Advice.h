// Finds out what would help a lifting that has failed, by trying it.
#pragma once

#include "Job.h"

namespace spa::lifting {

/// Fills in the advice of the report's witness, as far as the time and the model's size allow.
void advise(Job &failed);

} // namespace spa::lifting
