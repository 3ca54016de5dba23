// A scene for transfer functions. It is not installed, and may change with any release.
//
// A part's `attenuation` is what the opacity map reads, and its `emission`, if it has one, what the
// colour map reads. Cells with a NaN are kept, and a narrow range is stored from its middle, so
// that floats can tell its values apart. Such a scene makes no radiograph.
#ifndef CR_MAPPED_H
#define CR_MAPPED_H

#include "Common/communicator.h"
#include "cellray/scene.h"

#ifdef __cplusplus
extern "C" {
#endif

cr_status cr_scene_create_mapped(cr_scene **scene, const cr_part *parts, size_t part_count,
                                 double tolerance, cr_report *report);

// One rank's share of a scene of either kind. Its summary is that of the whole.
cr_status cr_scene_create_shared(cr_scene **scene, const cr_part *parts, size_t part_count,
                                 double tolerance, bool mapped, const cr_communicator *comm,
                                 cr_report *report);

#ifdef __cplusplus
}
#endif
#endif
