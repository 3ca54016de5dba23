<ServerManagerConfiguration>
  <ProxyGroup name="representations">
    <CellRayRepresentationProxy name="ExactVolumeRepresentation" class="vtkCellRayRepresentation"
      processes="client|renderserver|dataserver">
      <Documentation>
        Draws a volume by integrating its field exactly along every ray.
      </Documentation>

      <InputProperty name="Input" command="SetInputConnection">
        <InputArrayDomain name="input_array_any" attribute_type="any" optional="1" />
      </InputProperty>
      <IntVectorProperty name="Visibility" command="SetVisibility" number_of_elements="1"
        default_values="1" />

      <!-- These follow the properties of the same name that Surface has. -->
      <IntVectorProperty name="ForceUseCache" command="SetForceUseCache" number_of_elements="1"
        default_values="0" is_internal="1" />
      <DoubleVectorProperty name="ForcedCacheKey" command="SetForcedCacheKey" number_of_elements="1"
        default_values="none" is_internal="1" />
      <StringVectorProperty name="ColorArrayName" command="SetInputArrayToProcess"
        number_of_elements="5" element_types="0 0 0 0 2" no_custom_default="1" />
      <ProxyProperty name="LookupTable" command="SetLookupTable" />
      <DoubleVectorProperty name="Position" command="SetPosition" number_of_elements="3"
        default_values="0 0 0" />
      <DoubleVectorProperty name="Scale" command="SetScale" number_of_elements="3"
        default_values="1 1 1" />
      <DoubleVectorProperty name="Orientation" command="SetOrientation" number_of_elements="3"
        default_values="0 0 0" />
      <DoubleVectorProperty name="Origin" command="SetOrigin" number_of_elements="3"
        default_values="0 0 0" />
      <DoubleVectorProperty name="UserTransform" command="SetUserTransform" number_of_elements="16"
        default_values="1 0 0 0 0 1 0 0 0 0 1 0 0 0 0 1" argument_is_array="1" is_internal="1" />
      <DoubleVectorProperty name="Opacity" command="SetOpacity" number_of_elements="1"
        default_values="1" />
      <DoubleVectorProperty name="Ambient" command="SetAmbient" number_of_elements="1"
        default_values="0" />
      <DoubleVectorProperty name="Diffuse" command="SetDiffuse" number_of_elements="1"
        default_values="1" />
      <DoubleVectorProperty name="Specular" command="SetSpecular" number_of_elements="1"
        default_values="0" />
      <DoubleVectorProperty name="SpecularPower" command="SetSpecularPower" number_of_elements="1"
        default_values="100" />
      <StringVectorProperty name="BlockSelectors" command="AddBlockSelector"
        clean_command="RemoveAllBlockSelectors" repeat_command="1"
        number_of_elements_per_command="1" number_of_elements="1" default_values="/" />

      <!-- These follow Volume's, where there is a Volume that has them. -->
      <ProxyProperty name="ScalarOpacityFunction" command="SetScalarOpacity">
        <Documentation>The opacity map.</Documentation>
      </ProxyProperty>
      <DoubleVectorProperty name="ScalarOpacityUnitDistance" command="SetScalarOpacityUnitDistance"
        number_of_elements="1" default_values="1">
        <BoundsDomain name="bounds" mode="approximate_cell_length">
          <RequiredProperties>
            <Property name="Input" function="Input" />
          </RequiredProperties>
        </BoundsDomain>
        <Documentation>
          The length over which an opacity of 1 lets 37% of the light through.
        </Documentation>
      </DoubleVectorProperty>
      <IntVectorProperty name="UseSeparateOpacityArray" command="SetUseSeparateOpacityArray"
        number_of_elements="1" default_values="0">
        <BooleanDomain name="bool" />
        <Documentation>Lets the opacity map read another array than the colour map.</Documentation>
      </IntVectorProperty>
      <StringVectorProperty name="OpacityArrayName" label="Volume Opacity Array"
        command="SelectOpacityArray" number_of_elements="5" element_types="0 0 0 0 2">
        <CellRayArrayListDomain name="array_list" input_domain_name="input_array_any">
          <RequiredProperties>
            <Property name="Input" function="Input" />
          </RequiredProperties>
        </CellRayArrayListDomain>
        <Documentation>The array that the opacity map reads.</Documentation>
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
            property="UseSeparateOpacityArray" value="1" />
        </Hints>
      </StringVectorProperty>
      <IntVectorProperty name="OpacityComponent" command="SelectOpacityArrayComponent"
        number_of_elements="1" default_values="0">
        <NumberOfComponentsDomain name="comps" enable_magnitude="1">
          <RequiredProperties>
            <Property name="Input" function="Input" />
            <Property name="OpacityArrayName" function="ArraySelection" />
          </RequiredProperties>
        </NumberOfComponentsDomain>
        <Documentation>The component of the opacity array, or its magnitude.</Documentation>
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
            property="UseSeparateOpacityArray" value="1" />
        </Hints>
      </IntVectorProperty>

      <IntVectorProperty name="ExactMode" command="SetMode" number_of_elements="1"
        default_values="0">
        <EnumerationDomain name="enum">
          <Entry value="0" text="Composite" />
          <Entry value="1" text="X-Ray" />
          <Entry value="2" text="Isosurface" />
          <Entry value="3" text="Maximum" />
        </EnumerationDomain>
        <Documentation>
          Composite applies the colour and opacity maps at every point of a ray. X-Ray draws one
          colour, with the opacity 1 - exp(-scale x line integral). Isosurface draws where the field
          meets the isovalues. Maximum shows the largest value along each ray. With a solid colour,
          every mode draws the X-ray.
        </Documentation>
      </IntVectorProperty>

      <DoubleVectorProperty name="ExactIsovalues" command="SetIsovalue" number_of_elements="0"
        number_of_elements_per_command="1" repeat_command="1" use_index="1"
        set_number_command="SetNumberOfIsovalues" no_custom_default="1">
        <ArrayRangeDomain name="scalar_range">
          <RequiredProperties>
            <Property name="Input" function="Input" />
            <Property name="ColorArrayName" function="ArraySelection" />
          </RequiredProperties>
        </ArrayRangeDomain>
        <Documentation>
          The values at which surfaces are drawn, in the colours of the colour map and with the
          display's Opacity. With none, the middle of the data's range is taken.
        </Documentation>
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility" property="ExactMode"
            value="2" />
        </Hints>
      </DoubleVectorProperty>

      <IntVectorProperty name="ExactShading" command="SetShading" number_of_elements="1"
        default_values="0">
        <EnumerationDomain name="enum">
          <Entry value="0" text="None" />
          <Entry value="1" text="Gouraud" />
          <Entry value="2" text="Phong" />
        </EnumerationDomain>
        <Documentation>
          Lights the field's level surfaces with the view's lights: Gouraud where a ray enters and
          leaves each cell, Phong all along it. Ambient, Diffuse and Specular apply.
        </Documentation>
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility" property="ExactMode"
            value="0" />
        </Hints>
      </IntVectorProperty>

      <IntVectorProperty name="ExactClip" command="SetClip" number_of_elements="1"
        default_values="0">
        <BooleanDomain name="bool" />
        <Documentation>Cuts the volume with a plane, through its cells.</Documentation>
      </IntVectorProperty>
      <InputProperty name="ExactClipInput" is_internal="1">
        <Documentation>The data that the plane's widget is sized to.</Documentation>
      </InputProperty>
      <DoubleVectorProperty name="ExactClipOrigin" command="SetClipOrigin" number_of_elements="3"
        default_values="0 0 0">
        <CellRayBoundsDomain name="bounds" default_mode="mid">
          <RequiredProperties>
            <Property name="Input" function="Input" />
          </RequiredProperties>
        </CellRayBoundsDomain>
        <Documentation>A point of the clipping plane, after the display's transform.</Documentation>
      </DoubleVectorProperty>
      <DoubleVectorProperty name="ExactClipNormal" command="SetClipNormal" number_of_elements="3"
        default_values="0 0 1">
        <Documentation>It points to the side that is cut away.</Documentation>
      </DoubleVectorProperty>

      <DoubleVectorProperty name="ExactAttenuationScale" command="SetAttenuationScale"
        number_of_elements="1" default_values="0">
        <DoubleRangeDomain name="range" min="0" />
        <Documentation>
          The factor on the line integral. 0 picks one from the data, and then counts a field that
          is largely negative, such as a CT, from its lowest level.
        </Documentation>
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility" property="ExactMode"
            value="1" />
        </Hints>
      </DoubleVectorProperty>

      <DoubleVectorProperty name="ExactXRayColor" command="SetXRayColor" number_of_elements="3"
        default_values="1 1 1" panel_widget="color_selector">
        <DoubleRangeDomain name="range" min="0 0 0" max="1 1 1" />
        <Documentation>
          The colour of matter in the X-Ray mode.
        </Documentation>
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility" property="ExactMode"
            value="1" />
        </Hints>
      </DoubleVectorProperty>

      <DoubleVectorProperty name="ExactTolerance" command="SetTolerance" number_of_elements="1"
        default_values="0.001">
        <Documentation>
          How closely curved cells are followed, as a share of the field's range and of the cell's
          size. Straight polynomial tetrahedra and images are exact whatever it is.
        </Documentation>
      </DoubleVectorProperty>

      <IntVectorProperty name="ExactReconstruction" command="SetReconstruction"
        number_of_elements="1" default_values="0">
        <EnumerationDomain name="enum">
          <Entry value="0" text="Barycentric" />
          <Entry value="1" text="Bilinear" />
          <Entry value="2" text="Bilinear Plus Spatial" />
          <Entry value="3" text="Sheared Trilinear" />
          <Entry value="4" text="Box Spline" />
        </EnumerationDomain>
        <Documentation>
          How a BCC lattice is read between its samples. Box Spline is the smoothest and the
          slowest. OpenGL draws only Barycentric. Other data ignores it.
        </Documentation>
        <Hints>
          <PropertyWidgetDecorator type="InputDataTypeDecorator" mode="visibility"
            name="vtkImageData" />
        </Hints>
      </IntVectorProperty>

      <IntVectorProperty name="ExactBackend" command="SetBackend" number_of_elements="1"
        default_values="0">
        <EnumerationDomain name="enum">
          <Entry value="0" text="Automatic" />
          <Entry value="1" text="CPU" />
          <Entry value="2" text="OpenGL" />
        </EnumerationDomain>
        <Documentation>
          What draws the picture. Automatic takes OpenGL where that runs on a graphics card.
        </Documentation>
      </IntVectorProperty>

      <StringVectorProperty name="ExactLastFrame" command="GetLastFrame" information_only="1"
        number_of_elements="1" default_values="{}">
        <SimpleStringInformationHelper />
        <Documentation>
          What the last frame took, as JSON: the back end, counts of cells and layers, and times.
        </Documentation>
      </StringVectorProperty>
    </CellRayRepresentationProxy>
  </ProxyGroup>
</ServerManagerConfiguration>
