<ServerManagerConfiguration>
  <ProxyGroup name="filters">
    <SourceProxy name="BCCGrid" label="BCC Grid" class="vtkCellRayBCCGrid">
      <Documentation short_help="Fill a dataset with well-shaped tetrahedra.">
        Lays the Delaunay tetrahedra of a body-centred cubic lattice over a dataset, and keeps those
        that touch a range of values.
      </Documentation>

      <InputProperty name="Input" command="SetInputConnection">
        <ProxyGroupDomain name="groups">
          <Group name="sources" />
          <Group name="filters" />
        </ProxyGroupDomain>
        <DataTypeDomain name="input_type" composite_data_supported="1">
          <DataType value="vtkDataSet" />
        </DataTypeDomain>
        <InputArrayDomain name="input_array" attribute_type="any" optional="1" />
        <Documentation>
          Any dataset with 3D cells.
        </Documentation>
      </InputProperty>

      <StringVectorProperty name="Scalars" command="SelectScalars" number_of_elements="5"
        element_types="0 0 0 0 2" default_values=";0;0;0;" default_values_delimiter=";">
        <CellRayArrayListDomain name="array_list" attribute_type="Scalars" input_domain_name="input_array">
          <RequiredProperties>
            <Property name="Input" function="Input" />
          </RequiredProperties>
        </CellRayArrayListDomain>
        <Documentation>
          The array that the range applies to, and that the points get. Of a vector, the magnitude.
        </Documentation>
      </StringVectorProperty>

      <DoubleVectorProperty name="CellSize" command="SetCellSize" number_of_elements="1"
        default_values="0">
        <CellRayBoundsDomain name="bounds" mode="scaled_extent" scale_factor="0.03125">
          <RequiredProperties>
            <Property name="Input" function="Input" />
          </RequiredProperties>
        </CellRayBoundsDomain>
        <Documentation>
          The edge of a cube of the lattice, which holds twelve tetrahedra. 0 takes 1/32 of the
          input's diagonal. An input that is a BCC lattice keeps its own cubes.
        </Documentation>
      </DoubleVectorProperty>

      <DoubleVectorProperty name="ValueRange" command="SetValueRange" number_of_elements="2"
        default_values="-1e299 1e299">
        <Documentation>
          Tetrahedra are kept where the input reaches these values. The default keeps all, at every
          time step.
        </Documentation>
      </DoubleVectorProperty>

      <IntVectorProperty name="FitBoundary" command="SetFitBoundary" number_of_elements="1"
        default_values="0">
        <BooleanDomain name="bool" />
        <Documentation>
          Draws the outer vertices onto the surface of the region that is kept, without inverting a
          cell.
        </Documentation>
      </IntVectorProperty>
      <Hints>
        <ShowInMenu category="CellRay" />
      </Hints>
    </SourceProxy>
  </ProxyGroup>
</ServerManagerConfiguration>
