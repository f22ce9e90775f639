// spa-opt: rate lifting as a pipeline of passes.
#include "spa/Driver/Driver.h"

int main(int argc, char **argv) {
  spa::PassRegistry registry;
  spa::registerAllPasses(registry);
  return spa::spaOptMain(argc, argv, registry);
}
