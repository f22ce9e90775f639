// Finds out what would help a lifting that has failed, by trying it.
#pragma once

#include "Attempt.h"

namespace spa {

/// Fills in the advice of the report's witness, as far as the time and the model's size allow.
void advise(Attempt &failed);

} // namespace spa
