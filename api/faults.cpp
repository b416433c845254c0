#include "api/faults.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/cancellation.hpp"
#include "base/unicode.hpp"
#include "compiler/compile.hpp"

namespace fmodc::api {

Diagnostic published(const fmodc::Diagnostic& diagnostic, const Spelling& spelling) {
  const fmodc::Diagnostic spelled = spell(diagnostic, spelling);
  Diagnostic result{is_error(spelled), std::string(describe(spelled.code).id), spelled.message, spelled.help};
  if (const std::optional<Excerpt>& place = spelled.place)
    result.place = {place->file, place->line, place->column, place->before, place->marked, place->after};
  return result;
}

std::vector<Diagnostic> published(const Diagnostics& diagnostics, const Spelling& spelling) {
  std::vector<Diagnostic> all;
  for (const fmodc::Diagnostic& one : diagnostics) all.push_back(published(one, spelling));
  return all;
}

std::vector<Warning> as_warnings(const Diagnostics& diagnostics, const Spelling& spelling) {
  std::vector<Warning> all;
  for (const Diagnostic& one : published(diagnostics, spelling)) all.push_back({one.code, one.message});
  return all;
}

std::string to_text(const Diagnostic& diagnostic, bool colour) {
  const auto entry = std::ranges::find(catalogue(), diagnostic.code, &CatalogueEntry::id);
  if (entry == catalogue().end())
    return printable(fmt::format("fmodc: error: {}\n  help: {}\n", diagnostic.message, diagnostic.help));
  fmodc::Diagnostic inner(entry->code, {}, diagnostic.message, diagnostic.help);
  if (const std::optional<Place>& place = diagnostic.place)
    inner.place = {place->file, place->line, place->column, place->before, place->marked, place->after};
  return diagnostic_text(inner, colour);
}

void rethrow_published(const Spelling& spelling) {
  try {
    throw;
  } catch (const ModelError& error) {
    std::vector<Diagnostic> faults = published(error.diagnostics(), spelling);
    std::string text;
    for (const Diagnostic& fault : faults) text += to_text(fault);
    const bool misused = std::ranges::all_of(error.diagnostics(), is_misuse);
    throw Fault(misused ? Error::Kind::Usage : Error::Kind::Model, text, std::move(faults));
  } catch (const UsageError& error) {
    const Diagnostic fault{true, "", spell(error.what(), spelling), spell(error.help(), spelling)};
    throw Fault(Error::Kind::Usage, fault.message + "; " + fault.help, {fault});
  } catch (const fmodc::Cancelled&) {
    throw Cancelled();
  }
}

}  // namespace fmodc::api
