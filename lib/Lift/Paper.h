// The strategy of Siegle and Soltanieh.
#pragma once

#include "Job.h"

namespace spa::lifting {

/// Parts A to D. The verdict is `Lifted`, once that is verified, or else `Undecided`.
void liftAsInPaper(Job &job);

} // namespace spa::lifting
