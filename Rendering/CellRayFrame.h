// What the last frame took.
#ifndef CellRayFrame_h
#define CellRayFrame_h

#include <CellProjection/projector.h>

#include <array>
#include <chrono>
#include <string>

namespace cellray
{

class Frame
{
public:
  enum Stage
  {
    PREPARE,
    UPLOAD,
    SORT,
    CLASSIFY,
    DRAW,
    FINISH,
    STAGES
  };

  /// Books the time since the last call.
  void Spent(Stage stage);
  void Add(const cr_frame_counts& counts);
  std::string AsJson() const;

  const char* Backend = "None";
  size_t UploadedBytes = 0;      ///< of coefficients and voxels
  bool Prepared = false;         ///< whether the mesh was
  bool PreparedGeometry = false; ///< and not just its fields, or the places of its points
  int Reduction = 1;             ///< of the resolution

private:
  cr_frame_counts Counts{};
  std::array<double, STAGES> Seconds{};
  std::chrono::steady_clock::time_point Last = std::chrono::steady_clock::now();
};

}

#endif
