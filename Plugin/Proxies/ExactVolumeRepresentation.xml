<ServerManagerConfiguration>
  <ProxyGroup name="representations">
    <RepresentationProxy name="ExactVolumeRepresentation" class="vtkCellRayRepresentation"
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

      <IntVectorProperty name="ExactMode" command="SetMode" number_of_elements="1"
        default_values="1">
        <EnumerationDomain name="enum">
          <Entry value="1" text="X-Ray" />
        </EnumerationDomain>
        <Documentation>
          X-Ray draws one colour, with the opacity 1 - exp(-scale x line integral).
        </Documentation>
      </IntVectorProperty>

      <DoubleVectorProperty name="ExactAttenuationScale" command="SetAttenuationScale"
        number_of_elements="1" default_values="0">
        <DoubleRangeDomain name="range" min="0" />
        <Documentation>
          The factor on the line integral. 0 picks one from the data, and then counts a field that
          is largely negative, such as a CT, from its lowest level.
        </Documentation>
      </DoubleVectorProperty>

      <DoubleVectorProperty name="ExactXRayColor" command="SetXRayColor" number_of_elements="3"
        default_values="1 1 1" panel_widget="color_selector">
        <DoubleRangeDomain name="range" min="0 0 0" max="1 1 1" />
        <Documentation>
          The colour of matter in the X-Ray mode.
        </Documentation>
      </DoubleVectorProperty>

      <DoubleVectorProperty name="ExactTolerance" command="SetTolerance" number_of_elements="1"
        default_values="0.001">
        <Documentation>
          How closely curved cells are followed, as a share of the field's range and of the cell's
          size. Straight polynomial tetrahedra and images are exact whatever it is.
        </Documentation>
      </DoubleVectorProperty>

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
    </RepresentationProxy>
  </ProxyGroup>
</ServerManagerConfiguration>
