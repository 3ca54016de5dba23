<ServerManagerConfiguration>
  <ProxyGroup name="filters">
    <SourceProxy name="BCCResample" label="BCC Resample" class="vtkCellRayBCCResample">
      <Documentation short_help="Sample a dataset on a body-centred cubic lattice.">
        Makes a BCC lattice, which Exact Volume and Radiograph draw: an image with a sample at each
        point and another in each cell.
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
          The array that is sampled. Of a vector, the magnitude.
        </Documentation>
      </StringVectorProperty>

      <DoubleVectorProperty name="CellSize" command="SetCellSize" number_of_elements="1"
        default_values="0">
        <DoubleRangeDomain name="range" min="0" />
        <Documentation>
          The edge of a cube of the lattice. 0 takes about 1.41 of the input's spacings, which keeps
          its band limit with 29.3% fewer samples.
        </Documentation>
      </DoubleVectorProperty>
      <Hints>
        <ShowInMenu category="CellRay" />
      </Hints>
    </SourceProxy>
  </ProxyGroup>
</ServerManagerConfiguration>
