// The JSON document: a module written out, and read back.
#pragma once

#include "spa/IR/Module.h"

#include <iosfwd>

namespace spa {

/// The same module gives the same bytes. The syntax is not stored, since the source is.
void writeDocument(const Module &module, std::ostream &out);

/// Reads and verifies a document. Throws if it is malformed or of a newer version.
Module readDocument(const Source &document);

} // namespace spa
