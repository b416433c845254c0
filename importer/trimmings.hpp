#pragma once

#include <string>

// Blanks out the parts of an SBML text that have no bearing on its mathematics, keeping every line's number.
// This works on the text, since those parts need not even be well-formed XML.
namespace fmodc::sbml {

// An annotation that marks a function as the derivative is mathematics, and stays.
std::string without_layout_and_annotations(std::string text);
// Also without the messages of constraints.
std::string without_notes(std::string text);

}  // namespace fmodc::sbml
