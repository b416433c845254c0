#pragma once

#include <sbml/SBMLTypes.h>

#include <memory>
#include <string>

#include "base/diagnostic.hpp"

namespace fmodc::sbml {

// An SBML file of Level 2 or 3 that needs no package. Faults are thrown as ModelError.
class Document {
 public:
  Document(const std::string& name, const std::string& bytes);

  const ::Model& model() const { return *document_->getModel(); }
  ::Model& model() { return *document_->getModel(); }
  const Source& source() const { return *source_; }
  const Diagnostics& warnings() const { return warnings_; }
  // Of the element's start tag.
  Span span(const SBase& element) const;
  // `what` finishes the sentence "cannot import ...".
  [[noreturn]] void refuse(const SBase& element, const std::string& what, std::string help) const;

 private:
  Span span_of_line(unsigned line) const;
  void check_root() const;
  void read();
  const SBMLError* first_error() const;
  void check_errors() const;
  void check_packages() const;

  SourcePtr source_;
  std::unique_ptr<SBMLDocument> document_;
  Diagnostics warnings_;
};

// "the reaction `R1`"
std::string describe(const SBase& element);
// The element's notes without their markup, on one line.
std::string notes_of(const SBase& element);

}  // namespace fmodc::sbml
