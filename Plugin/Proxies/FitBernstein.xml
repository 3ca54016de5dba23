<ServerManagerConfiguration>
  <ProxyGroup name="filters">
    <SourceProxy name="FitBernstein" label="Fit Bernstein" class="vtkCellRayFitBernstein">
      <Documentation short_help="Fit polynomials on tetrahedra to a volume.">
        Fits a Bernstein polynomial on each tetrahedron to a volume, by least squares. The cell
        array FitError holds the RMS error.
      </Documentation>

      <InputProperty name="Input" command="SetInputConnection" port_index="0">
        <ProxyGroupDomain name="groups">
          <Group name="sources" />
          <Group name="filters" />
        </ProxyGroupDomain>
        <DataTypeDomain name="input_type" composite_data_supported="1">
          <DataType value="vtkUnstructuredGrid" />
        </DataTypeDomain>
        <Documentation>
          A mesh of tetrahedra.
        </Documentation>
      </InputProperty>

      <InputProperty name="Volume" command="SetInputConnection" port_index="1">
        <ProxyGroupDomain name="groups">
          <Group name="sources" />
          <Group name="filters" />
        </ProxyGroupDomain>
        <DataTypeDomain name="input_type" composite_data_supported="1">
          <DataType value="vtkDataSet" />
        </DataTypeDomain>
        <InputArrayDomain name="input_array" attribute_type="any" optional="1" />
        <Documentation>
          The data to fit: an image, or any dataset with 3D cells.
        </Documentation>
      </InputProperty>

      <StringVectorProperty name="Scalars" command="SelectScalars" number_of_elements="5"
        element_types="0 0 0 0 2" default_values=";0;0;0;" default_values_delimiter=";">
        <CellRayArrayListDomain name="array_list" attribute_type="Scalars" input_domain_name="input_array">
          <RequiredProperties>
            <Property name="Volume" function="Input" />
          </RequiredProperties>
        </CellRayArrayListDomain>
        <Documentation>
          The array of the Volume to fit. Of a vector, the magnitude.
        </Documentation>
      </StringVectorProperty>

      <IntVectorProperty name="Degree" command="SetDegree" number_of_elements="1"
        default_values="3">
        <IntRangeDomain name="range" min="0" max="6" />
        <Documentation>
          The degree of the polynomials. Degree d has (d+1)(d+2)(d+3)/6 coefficients a cell.
        </Documentation>
      </IntVectorProperty>

      <IntVectorProperty name="Continuous" command="SetContinuous" number_of_elements="1"
        default_values="0">
        <BooleanDomain name="bool" />
        <Documentation>
          Makes the field continuous from cell to cell.
        </Documentation>
      </IntVectorProperty>

      <IntVectorProperty name="Bounded" command="SetBounded" number_of_elements="1"
        default_values="0">
        <BooleanDomain name="bool" />
        <Documentation>
          Keeps the field within the range of the Volume's values. A free fit overshoots at sharp
          edges.
        </Documentation>
      </IntVectorProperty>

      <IntVectorProperty name="OutputCells" command="SetOutputCells" number_of_elements="1"
        default_values="0">
        <EnumerationDomain name="enum">
          <Entry value="0" text="Coefficients" />
          <Entry value="1" text="Bezier" />
        </EnumerationDomain>
        <Documentation>
          Coefficients keeps the tetrahedra, with the cell arrays NAME and NAME_bernstein. Bezier
          makes Bezier tetrahedra, which ParaView's own filters can evaluate.
        </Documentation>
      </IntVectorProperty>
      <Hints>
        <ShowInMenu category="CellRay" />
      </Hints>
    </SourceProxy>
  </ProxyGroup>
</ServerManagerConfiguration>
