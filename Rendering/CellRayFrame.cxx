#include "CellRayFrame.h"

#include <algorithm>
#include <locale>
#include <sstream>
#include <utility>

namespace cellray
{

void Frame::Spent(Stage stage)
{
  const auto now = std::chrono::steady_clock::now();
  this->Seconds[stage] +=
    std::chrono::duration<double>(now - std::exchange(this->Last, now)).count();
}

void Frame::Add(const cr_frame_counts& counts)
{
  for (int kind = 0; kind < CR_CASES; ++kind)
  {
    this->Counts.cases[kind] += counts.cases[kind];
  }
  this->Counts.triangles += counts.triangles;
  this->Counts.layers = std::max(this->Counts.layers, counts.layers);
  this->Counts.broken_cycles += counts.broken_cycles;
  this->Counts.unordered_pixels += counts.unordered_pixels;
}

std::string Frame::AsJson() const
{
  static const char* const cases[CR_CASES] = { "triangle", "quadrangle", "0", "1", "1A", "1B", "1C",
    "1D", "2", "4", "split", "boxed" };
  static const char* const stages[STAGES] = { "prepare", "upload", "sort", "classify", "draw",
    "finish" };
  std::ostringstream text;
  text.imbue(std::locale::classic());
  text << R"({"backend": ")" << this->Backend << R"(", "vector_path": ")" << cr_vector_path()
       << R"(", "cases": {)";
  for (int kind = 0; kind < CR_CASES; ++kind)
  {
    text << (kind ? ", \"" : "\"") << cases[kind] << "\": " << this->Counts.cases[kind];
  }
  text << "}, \"triangles\": " << this->Counts.triangles << ", \"layers\": " << this->Counts.layers
       << ", \"broken_cycles\": " << this->Counts.broken_cycles
       << ", \"unordered_pixels\": " << this->Counts.unordered_pixels
       << ", \"uploaded_bytes\": " << this->UploadedBytes
       << ", \"prepared\": " << (this->Prepared ? "true" : "false")
       << ", \"prepared_geometry\": " << (this->PreparedGeometry ? "true" : "false")
       << ", \"reduction\": " << this->Reduction << ", \"seconds\": {";
  for (int stage = 0; stage < STAGES; ++stage)
  {
    text << (stage ? ", \"" : "\"") << stages[stage] << "\": " << this->Seconds[stage];
  }
  text << "}}";
  return text.str();
}

}
