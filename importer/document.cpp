#include "importer/document.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "data/encoding.hpp"
#include "importer/trimmings.hpp"

namespace fmodc::sbml {
namespace {

// libSBML reads only UTF-8, so any other declared encoding is converted first.
std::string as_unicode(const std::string& name, const std::string& bytes) {
  if (bytes.starts_with("PK") || bytes.starts_with("\x1F\x8B")) {
    throw ModelError(Code::NotImported, {}, fmt::format("`{}` is an archive, not an SBML file", name),
                     "unpack it, and import the .xml file inside");
  }
  DataOptions options;
  const std::string declaration = bytes.starts_with("<?xml") ? bytes.substr(0, bytes.find('>')) : "";
  const std::size_t open = declaration.find_first_of("\"'", declaration.find("encoding"));
  if (open != std::string::npos) {
    const std::string declared =
        declaration.substr(open + 1, declaration.find(declaration[open], open + 1) - open - 1);
    if (!declared.starts_with("UTF") && !declared.starts_with("utf")) options.encoding = declared;
  }
  return decode_data(name, bytes, {}, options).utf8;
}

// The same lines, under a declaration of UTF-8.
std::string redeclared(std::string text) {
  const std::size_t begin = text.find_first_not_of(" \t\n");
  if (begin != std::string::npos && text.compare(begin, 6, "<?xml ") == 0 &&
      text.find("?>") != std::string::npos) {
    const std::size_t length = text.find("?>") + 2 - begin;
    const std::string old = text.substr(begin, length);
    text.replace(begin, length, std::string(static_cast<std::size_t>(std::ranges::count(old, '\n')), '\n'));
  }
  return R"(<?xml version="1.0" encoding="UTF-8"?>)" + text;
}

void collect_text(const XMLNode& node, std::string& text) {
  if (node.getName() == "style" || node.getName() == "head") return;
  if (node.isText()) text += node.getCharacters() + ' ';
  for (unsigned k = 0; k < node.getNumChildren(); ++k) collect_text(node.getChild(k), text);
}

}  // namespace

Document::Document(const std::string& name, const std::string& bytes)
    : source_(std::make_shared<Source>(name, as_unicode(name, bytes))) {
  check_root();
  read();
  check_errors();
  if (document_->getLevel() < 2)
    refuse(*document_, "SBML of Level 1", "export the model again as Level 2 or 3");
  check_packages();
  if (document_->getModel() == nullptr)
    refuse(*document_, "a file that holds no model", "check that this is the right file");
}

// A document type is refused too: SBML has none, and its entities could name other files.
void Document::check_root() const {
  const std::string_view text = source_->text();
  std::size_t at = text.find_first_not_of(" \t\n");
  while (at < text.size() && (text.substr(at).starts_with("<?") || text.substr(at).starts_with("<!--"))) {
    const std::size_t end = text.find(text[at + 1] == '?' ? "?>" : "-->", at);
    at = end == std::string_view::npos ? end : text.find_first_not_of(" \t\n", text.find('>', end) + 1);
  }
  at = std::min(at, text.size());
  const std::string_view tag = text.substr(at, text.find_first_of(" \t\n>", at) - at);
  if (tag == "<sbml" || (tag.starts_with('<') && tag.ends_with(":sbml"))) return;
  const std::string_view head = text.substr(0, 2000);
  const bool is_page =
      head.find("<html") != std::string_view::npos || head.find("<HTML") != std::string_view::npos;
  throw ModelError(
      Code::NotImported, {source_.get(), at, at + tag.size()},
      is_page ? "this is an HTML page, not SBML" : "this is not SBML, which starts with the element <sbml>",
      is_page ? "the download probably saved an error page; fetch the model again"
              : "check that this is the right file");
}

// An error is confined to the trimmings if it goes when they do. Notes are given up last, since they are
// used.
void Document::read() {
  const auto read_text = [&](const std::string& text) {
    document_.reset(readSBMLFromString(redeclared(text).c_str()));
  };
  read_text(source_->text());
  if (first_error() == nullptr) return;
  const std::string plainer = without_layout_and_annotations(source_->text());
  read_text(plainer);
  if (first_error() == nullptr) return;
  const Span fault = span_of_line(first_error()->getLine());
  read_text(without_notes(plainer));
  warnings_.emplace_back(Code::ImportCaveat, fault, "the file's notes cannot be read, so they are left out",
                         "the mathematics is not affected; mend the notes to keep them as descriptions");
}

const SBMLError* Document::first_error() const {
  for (unsigned k = 0; k < document_->getNumErrors(); ++k) {
    const SBMLError* error = document_->getError(k);
    // Text in the wrong namespace can still be read.
    const bool harmless = error->getErrorId() == NotesNotInXHTMLNamespace ||
                          error->getErrorId() == InvalidNotesContent || error->getPackage() == "layout" ||
                          error->getPackage() == "render";
    if ((error->isError() || error->isFatal()) && !harmless) return error;
  }
  return nullptr;
}

void Document::check_errors() const {
  if (const SBMLError* found = first_error()) {
    const SBMLError& error = *found;
    if (error.getErrorId() == RequiredPackagePresent) check_packages();
    const std::string& text = source_->text();
    if (error.isXML() && text.rfind("sbml>") + 200 < std::max<std::size_t>(text.size(), 200)) {
      throw ModelError(Code::NotImported, {source_.get(), text.size(), text.size()},
                       "the file is truncated: it ends before </sbml>", "fetch or export it again");
    }
    throw ModelError(
        Code::NotImported, span_of_line(error.getLine()),
        fmt::format("this is not valid {}: {}", error.isXML() ? "XML" : "SBML", error.getShortMessage()),
        "mend it in the program that made it, or fetch it again");
  }
}

void Document::check_packages() const {
  const XMLNamespaces* spaces = document_->getNamespaces();
  for (int k = 0; spaces != nullptr && k < spaces->getNumNamespaces(); ++k) {
    const std::string uri = spaces->getURI(k);
    const bool is_package = uri.starts_with("http://www.sbml.org/sbml/level3/") && !uri.ends_with("/core");
    const bool constrains = uri.find("/fbc/") != std::string::npos;
    const bool draws = uri.find("/layout/") != std::string::npos || uri.find("/render/") != std::string::npos;
    if (!is_package || draws || (!constrains && !document_->getPackageRequired(uri))) continue;
    const bool nested = uri.find("/comp/") != std::string::npos;
    refuse(*document_,
           fmt::format("a model that needs the SBML package `{}`{}", spaces->getPrefix(k),
                       nested ? " (submodels)" : ""),
           nested ? "flatten it first, as COPASI and libSBML can"
                  : "only models of differential equations can be imported");
  }
}

Span Document::span_of_line(unsigned line) const {
  const int number = std::clamp(static_cast<int>(line), 1, source_->line_of(source_->text().size()));
  const std::string_view text = source_->line_text(number);
  const std::size_t start = source_->line_start(number);
  return {source_.get(), start + std::min(text.find_first_not_of(" \t"), text.size()), start + text.size()};
}

Span Document::span(const SBase& element) const { return span_of_line(element.getLine()); }

void Document::refuse(const SBase& element, const std::string& what, std::string help) const {
  throw ModelError(Code::NotImported, span(element), "cannot import " + what, std::move(help));
}

std::string describe(const SBase& element) {
  return element.getId().empty() ? "this " + element.getElementName()
                                 : fmt::format("the {} `{}`", element.getElementName(), element.getId());
}

std::string notes_of(const SBase& element) {
  std::string text;
  if (const XMLNode* notes = element.getNotes()) collect_text(*notes, text);
  return text;
}

}  // namespace fmodc::sbml
