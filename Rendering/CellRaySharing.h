// How a mapper's frame is one of several that ParaView blends in the order of their regions.
#ifndef CellRaySharing_h
#define CellRaySharing_h

#include "CellRayCommunicator.h"

#include <functional>

class vtkCamera;

namespace cellray
{

struct Sharing
{
  std::vector<Box> Regions; ///< by rank, in world coordinates
  Box Bounds;               ///< of the whole data
  std::function<int(vtkCamera*)> FindFrontRank;
};

}

#endif
