<ServerManagerConfiguration>
  <ProxyGroup name="filters">
    <SourceProxy name="ShapeAtlas" label="Shape Atlas"
      class="vtkCellRayShapeAtlas">
      <Documentation short_help="Find the mean and the principal modes of corresponding meshes.">
        Finds the mean shape of meshes that have one connectivity, its principal modes with their
        variances, and the same of a density. Save the output as a .vtu file.
      </Documentation>

      <InputProperty name="Input" command="AddInputConnection" clean_command="RemoveAllInputs"
        multiple_input="1">
        <ProxyGroupDomain name="groups">
          <Group name="sources" />
          <Group name="filters" />
        </ProxyGroupDomain>
        <DataTypeDomain name="input_type" composite_data_supported="1">
          <DataType value="vtkDataSet" />
        </DataTypeDomain>
        <InputArrayDomain name="input_array" attribute_type="any" optional="1" />
        <Documentation>
          A group of meshes with one connectivity, or the meshes themselves.
        </Documentation>
      </InputProperty>

      <IntVectorProperty name="Alignment" command="SetAlignment" number_of_elements="1"
        default_values="0">
        <EnumerationDomain name="enum">
          <Entry value="0" text="None" />
          <Entry value="1" text="Rigid" />
          <Entry value="2" text="Similarity" />
        </EnumerationDomain>
        <Documentation>
          What is taken out of the meshes first. Rigid removes their poses, and Similarity their
          sizes too. The mean then lies as the first mesh does.
        </Documentation>
      </IntVectorProperty>

      <IntVectorProperty name="NumberOfModes" command="SetNumberOfModes" number_of_elements="1"
        default_values="10">
        <IntRangeDomain name="range" min="0" />
        <Documentation>
          The most modes of shape to keep. N meshes have no more than N - 1.
        </Documentation>
      </IntVectorProperty>

      <StringVectorProperty name="Density" command="SelectDensity" number_of_elements="5"
        element_types="0 0 0 0 2" default_values=";0;0;0;Automatic" default_values_delimiter=";">
        <CellRayArrayListDomain name="array_list" none_string="Automatic"
          input_domain_name="input_array">
          <RequiredProperties>
            <Property name="Input" function="Input" />
          </RequiredProperties>
        </CellRayArrayListDomain>
        <Documentation>
          The array whose modes are found. Automatic prefers a Bernstein field, then the active
          scalars.
        </Documentation>
      </StringVectorProperty>

      <IntVectorProperty name="NumberOfDensityModes" command="SetNumberOfDensityModes"
        number_of_elements="1" default_values="5">
        <IntRangeDomain name="range" min="0" />
        <Documentation>
          The most modes of density to keep. Each is as large as the density.
        </Documentation>
      </IntVectorProperty>

      <Hints>
        <ShowInMenu category="CellRay" />
      </Hints>
    </SourceProxy>
  </ProxyGroup>
</ServerManagerConfiguration>
