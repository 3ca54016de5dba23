<ServerManagerConfiguration>
  <ProxyGroup name="filters">
    <CellRayAtlasInstanceProxy name="AtlasInstance" label="Atlas Instance"
      class="vtkCellRayAtlasInstance">
      <Documentation short_help="Deform an atlas by weights of its modes.">
        Adds weighted modes to the mean of an atlas. The cell array Folded marks the cells that have
        turned flat or inside out.
      </Documentation>

      <InputProperty name="Input" command="SetInputConnection">
        <ProxyGroupDomain name="groups">
          <Group name="sources" />
          <Group name="filters" />
        </ProxyGroupDomain>
        <DataTypeDomain name="input_type" composite_data_supported="1">
          <DataType value="vtkUnstructuredGrid" />
        </DataTypeDomain>
        <Documentation>
          An atlas, as Shape Atlas makes it.
        </Documentation>
      </InputProperty>

      <DoubleVectorProperty name="Weight1" number_of_elements="1" default_values="0"
        label="Weight 1" animateable="1">
        <DoubleRangeDomain name="range" min="-3" max="3" />
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
            property="NumberOfModes" values="0" inverse="1" />
        </Hints>
        <Documentation>
          The weight of mode 1, in standard deviations.
        </Documentation>
      </DoubleVectorProperty>

      <DoubleVectorProperty name="Weight2" number_of_elements="1" default_values="0"
        label="Weight 2" animateable="1">
        <DoubleRangeDomain name="range" min="-3" max="3" />
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
            property="NumberOfModes" values="0 1" inverse="1" />
        </Hints>
        <Documentation>
          The weight of mode 2, in standard deviations.
        </Documentation>
      </DoubleVectorProperty>

      <DoubleVectorProperty name="Weight3" number_of_elements="1" default_values="0"
        label="Weight 3" animateable="1">
        <DoubleRangeDomain name="range" min="-3" max="3" />
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
            property="NumberOfModes" values="0 1 2" inverse="1" />
        </Hints>
        <Documentation>
          The weight of mode 3, in standard deviations.
        </Documentation>
      </DoubleVectorProperty>

      <DoubleVectorProperty name="Weight4" number_of_elements="1" default_values="0"
        label="Weight 4" animateable="1">
        <DoubleRangeDomain name="range" min="-3" max="3" />
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
            property="NumberOfModes" values="0 1 2 3" inverse="1" />
        </Hints>
        <Documentation>
          The weight of mode 4, in standard deviations.
        </Documentation>
      </DoubleVectorProperty>

      <DoubleVectorProperty name="Weight5" number_of_elements="1" default_values="0"
        label="Weight 5" animateable="1">
        <DoubleRangeDomain name="range" min="-3" max="3" />
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
            property="NumberOfModes" values="0 1 2 3 4" inverse="1" />
        </Hints>
        <Documentation>
          The weight of mode 5, in standard deviations.
        </Documentation>
      </DoubleVectorProperty>

      <DoubleVectorProperty name="Weight6" number_of_elements="1" default_values="0"
        label="Weight 6" animateable="1">
        <DoubleRangeDomain name="range" min="-3" max="3" />
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
            property="NumberOfModes" values="0 1 2 3 4 5" inverse="1" />
        </Hints>
        <Documentation>
          The weight of mode 6, in standard deviations.
        </Documentation>
      </DoubleVectorProperty>

      <DoubleVectorProperty name="Weight7" number_of_elements="1" default_values="0"
        label="Weight 7" animateable="1">
        <DoubleRangeDomain name="range" min="-3" max="3" />
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
            property="NumberOfModes" values="0 1 2 3 4 5 6" inverse="1" />
        </Hints>
        <Documentation>
          The weight of mode 7, in standard deviations.
        </Documentation>
      </DoubleVectorProperty>

      <DoubleVectorProperty name="Weight8" number_of_elements="1" default_values="0"
        label="Weight 8" animateable="1">
        <DoubleRangeDomain name="range" min="-3" max="3" />
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
            property="NumberOfModes" values="0 1 2 3 4 5 6 7" inverse="1" />
        </Hints>
        <Documentation>
          The weight of mode 8, in standard deviations.
        </Documentation>
      </DoubleVectorProperty>

      <DoubleVectorProperty name="Weights" command="AddWeight" number_of_elements="0"
        clean_command="RemoveAllWeights" repeat_command="1" number_of_elements_per_command="1"
        animateable="1" panel_visibility="advanced">
        <DoubleRangeDomain name="range" min="-3" max="3" />
        <Hints>
          <ShowLabel />
        </Hints>
        <Documentation>
          The weights of all modes of shape, in standard deviations. Missing ones are zero. The
          sliders show the first eight.
        </Documentation>
      </DoubleVectorProperty>

      <DoubleVectorProperty name="DensityWeights" command="AddDensityWeight" number_of_elements="0"
        clean_command="RemoveAllDensityWeights" repeat_command="1"
        number_of_elements_per_command="1" animateable="1">
        <DoubleRangeDomain name="range" min="-3" max="3" />
        <Hints>
          <ShowLabel />
        </Hints>
        <Documentation>
          The weights of the modes of density, in standard deviations. Missing ones are zero.
        </Documentation>
      </DoubleVectorProperty>

      <IntVectorProperty name="NumberOfModes" command="GetNumberOfModes" number_of_elements="1"
        default_values="-1" information_only="1" panel_visibility="never">
        <SimpleIntInformationHelper />
        <Documentation>
          The atlas's modes of shape.
        </Documentation>
      </IntVectorProperty>

      <IntVectorProperty name="NumberOfFoldedCells" command="GetNumberOfFoldedCells"
        number_of_elements="1" default_values="0" information_only="1" panel_visibility="default">
        <SimpleIntInformationHelper />
        <Documentation>
          The cells that these weights turn flat or inside out.
        </Documentation>
      </IntVectorProperty>

      <Hints>
        <ShowInMenu category="CellRay" />
      </Hints>
    </CellRayAtlasInstanceProxy>
  </ProxyGroup>
</ServerManagerConfiguration>
