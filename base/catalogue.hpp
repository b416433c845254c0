#pragma once

#include <span>
#include <string_view>

namespace fmodc {

enum class Code {
  Syntax,
  UnknownStatement,
  UnclosedBracket,
  BadCharacter,
  ImplicitProduct,
  TooLarge,
  Unreadable,
  UnknownName,
  Duplicate,
  Cycle,
  MissingValue,
  NotConstant,
  WrongKind,
  BadCall,
  FlowAndEquation,
  NoCompartments,
  BadOperator,
  OrderOutOfRange,
  BadValue,
  BadTime,
  TimeDependent,
  BadSubscript,
  BlowUp,
  NotANumber,
  SingularLocalTerm,
  EndlessSwitching,
  ToleranceNotReached,
  DataLayout,
  BadCell,
  AmbiguousData,
  UnfitData,
  NotImported,
  OutsideRange,
  MixedOperators,
  ConstantCompartment,
  UnusedSlope,
  GammaCall,
  InitialJump,
  NegativeCompartment,
  SchemeError,
  LostAccuracy,
  UndefinedOutput,
  FailedRuns,
  OutsideSeries,
  NotConverged,
  OnBound,
  Undetermined,
  DoubtfulErrors,
  AssumedReading,
  ImportCaveat,
};

// One kind of diagnostic. `fmodc explain` prints it, and a test runs both of its examples.
struct CatalogueEntry {
  Code code;
  std::string_view id;  // Stable. E is an error and W a warning.
  std::string_view title;
  std::string_view explanation;
  std::string_view failing;
  std::string_view corrected;
  std::string_view failing_flags = {};
  std::string_view command = "simulate";
  // The file data.csv beside the model, if the examples need one.
  std::string_view failing_data = {};
  std::string_view corrected_data = {};
};

std::span<const CatalogueEntry> catalogue();
const CatalogueEntry& describe(Code code);

}  // namespace fmodc
