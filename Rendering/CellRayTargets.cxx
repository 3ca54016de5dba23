#include "CellRayTargets.h"

#include "CellRayCommunicator.h"

#include <vtkAlgorithm.h>
#include <vtkCompositeDataSet.h>
#include <vtkDataSetAttributes.h>
#include <vtkExecutive.h>
#include <vtkImageData.h>
#include <vtkInformation.h>
#include <vtkInformationExecutivePortKey.h>
#include <vtkInformationVector.h>
#include <vtkStreamingDemandDrivenPipeline.h>

#include <algorithm>

namespace cellray
{
namespace
{

constexpr size_t MatrixSize = 12;

struct Slice
{
  vtkImageData* Image;
  int Size[3]; // of the whole image
  cr_array Stack;
  size_t Number;
};

bool Refuse(size_t view, const std::string& text, Report& report)
{
  return report.Fail(("View " + std::to_string(view) + " " + text).c_str());
}

// Writes the pixels along each axis. They are the image's points or, as from the reader that
// ParaView prefers for PNG and TIFF where it has GDAL, its cells.
vtkDataArray* FindPixels(vtkImageData* image, const std::string& name, int size[3])
{
  for (const int association : { vtkDataObject::POINT, vtkDataObject::CELL })
  {
    vtkDataSetAttributes* arrays = image->GetAttributes(association);
    vtkDataArray* array = name.empty() ? arrays->GetScalars() : arrays->GetArray(name.c_str());
    for (int i = 0; !array && name.empty() && i < arrays->GetNumberOfArrays(); ++i)
    {
      const char* own = arrays->GetArrayName(i);
      array = own && IsBookkeeping(own) ? nullptr : arrays->GetArray(i);
    }
    if (array)
    {
      association == vtkDataObject::POINT ? image->GetDimensions(size) : image->GetCellDims(size);
      return array;
    }
  }
  return nullptr;
}

bool ListPictures(vtkInformationVector* port, const std::string& array, const std::string& role,
  ArrayLender& lender, std::vector<Slice>& pictures, Report& report)
{
  for (int i = 0; i < port->GetNumberOfInformationObjects(); ++i)
  {
    const auto blocks = vtkCompositeDataSet::GetDataSets(vtkDataObject::GetData(port, i));
    for (vtkDataSet* block : blocks)
    {
      Slice picture{ vtkImageData::SafeDownCast(block) };
      if (!picture.Image || block->GetNumberOfPoints() == 0)
      {
        return report.Fail(("The " + role + " must be images, and not empty.").c_str());
      }
      picture.Stack = lender.Lend(FindPixels(picture.Image, array, picture.Size));
      if (!picture.Stack.data)
      {
        return report.Fail(("An image of the " + role + " has no numeric array" +
          (array.empty() ? "." : " named '" + array + "'."))
                             .c_str());
      }
      for (; picture.Number < static_cast<size_t>(picture.Size[2]); ++picture.Number)
      {
        pictures.push_back(picture);
      }
    }
  }
  return true;
}

// Slices that were cut out of a stack keep their numbers, and all of the stack's matrices.
bool FindCarriedMatrix(const Slice& picture, vtkDataArray* matrices, double matrix[MatrixSize])
{
  const vtkIdType count = matrices->GetNumberOfValues() / vtkIdType{ MatrixSize };
  const vtkIdType number = static_cast<vtkIdType>(picture.Number) +
    (count == picture.Size[2] ? 0 : picture.Image->GetExtent()[4]);
  if (matrices->GetNumberOfValues() % MatrixSize != 0 || number < 0 || number >= count)
  {
    return false;
  }
  for (size_t k = 0; k < MatrixSize; ++k)
  {
    matrix[k] =
      matrices->GetVariantValue(static_cast<vtkIdType>(number * MatrixSize + k)).ToDouble();
  }
  return true;
}

bool CheckCounts(size_t views, size_t masks, const Targets::Request& request, Report& report)
{
  const std::string start = "There are " + std::to_string(views) + " views, but ";
  if (views == 0)
  {
    return report.Fail("The Targets hold no image.");
  }
  if (!request.Matrices.empty() && request.Matrices.size() != views * MatrixSize)
  {
    return report.Fail((start + "ProjectionMatrices has " +
      std::to_string(request.Matrices.size()) + " numbers. It needs 12 for each.")
                         .c_str());
  }
  return masks <= 1 || masks == views ||
    report.Fail((start + std::to_string(masks) + " masks. Give one, or one for each.").c_str());
}

}

std::array<int, 6> PredictStack(vtkInformationVector* port, const std::string& array)
{
  std::array<int, 6> stack{ 0, -1, 0, -1, 0, -1 };
  const auto add = [&](const int size[3])
  {
    stack[1] = std::max(stack[1], size[0] - 1);
    stack[3] = std::max(stack[3], size[1] - 1);
    stack[5] += size[2];
  };
  for (int i = 0; i < port->GetNumberOfInformationObjects(); ++i)
  {
    vtkInformation* info = port->GetInformationObject(i);
    // Ranks must update together, which only the pipeline can see to.
    if (Communicator(true))
    {
      const int* whole = info->Get(vtkStreamingDemandDrivenPipeline::WHOLE_EXTENT());
      if (int size[3]; whole)
      {
        vtkStructuredData::GetDimensionsFromExtent(whole, size);
        add(size);
      }
      continue;
    }
    // Only the data tells the sizes of a group's images, and whether the pixels are cells.
    RequestWholeExtent(info);
    vtkExecutive::PRODUCER()->GetExecutive(info)->Update(vtkExecutive::PRODUCER()->GetPort(info));
    for (auto* image : vtkCompositeDataSet::GetDataSets<vtkImageData>(vtkDataObject::GetData(info)))
    {
      int size[3]{};
      FindPixels(image, array, size);
      add(size);
    }
  }
  return stack;
}

bool Targets::Read(
  vtkInformationVector* images, vtkInformationVector* masks, const Request& request, Report& report)
{
  std::vector<Slice> pictures, maskSlices;
  const bool ownMasks = masks->GetNumberOfInformationObjects() == 0 && !request.MaskArray.empty();
  if (!ListPictures(images, request.Array, "Targets", this->Lender, pictures, report) ||
    !ListPictures(ownMasks ? images : masks, request.MaskArray, ownMasks ? "Targets" : "Mask",
      this->Lender, maskSlices, report) ||
    !CheckCounts(pictures.size(), maskSlices.size(), request, report))
  {
    return false;
  }
  this->Matrices = request.Matrices;
  this->Matrices.resize(pictures.size() * MatrixSize);
  for (size_t number = 0; number < pictures.size(); ++number)
  {
    const Slice& picture = pictures[number];
    const Slice mask = maskSlices.empty() ? Slice{} : maskSlices[number % maskSlices.size()];
    if (mask.Image && !std::equal(picture.Size, picture.Size + 2, mask.Size))
    {
      return Refuse(number, "and its mask differ in size.", report);
    }
    double* matrix = &this->Matrices[number * MatrixSize];
    vtkDataArray* carried = picture.Image->GetFieldData()->GetArray("ProjectionMatrices");
    if (request.Matrices.empty() && carried && !FindCarriedMatrix(picture, carried, matrix))
    {
      return Refuse(number, "has no 12 numbers in its image's 'ProjectionMatrices'.", report);
    }
    const int* extent = picture.Image->GetExtent();
    const double* spacing = picture.Image->GetSpacing();
    this->Views.push_back({ sizeof(cr_target), { picture.Size[0], picture.Size[1] }, picture.Stack,
      mask.Stack, picture.Number, mask.Number, { request.Flip[0], request.Flip[1] },
      carried || !request.Matrices.empty() ? matrix : nullptr, { extent[0], extent[2] },
      request.Beam, { spacing[0], spacing[1] } });
    this->Views.back().beam.orbit_degrees = static_cast<double>(number) * request.AngleStep;
  }
  return true;
}

}
