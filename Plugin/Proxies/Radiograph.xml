<ServerManagerConfiguration>
  <ProxyGroup name="filters">
    <SourceProxy name="Radiograph" label="Radiograph" class="vtkCellRayRadiograph">
      <Documentation short_help="Simulate X-ray images of a dataset.">
        Integrates an attenuation exactly along the rays of an X-ray set-up. The output is an image
        with the arrays LineIntegral, Transmission and PathLength, a slice for each view.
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
          Any dataset with 3D cells, an image, generalised cylinders, or a composite of these.
        </Documentation>
      </InputProperty>

      <StringVectorProperty name="Attenuation" command="SelectAttenuation" number_of_elements="5"
        element_types="0 0 0 0 2" default_values=";0;0;0;" default_values_delimiter=";">
        <CellRayArrayListDomain name="array_list" attribute_type="Scalars" input_domain_name="input_array">
          <RequiredProperties>
            <Property name="Input" function="Input" />
          </RequiredProperties>
        </CellRayArrayListDomain>
        <Documentation>
          The attenuation for each unit of length. A Bernstein field is picked by its name.
        </Documentation>
      </StringVectorProperty>

      <IntVectorProperty name="Component" command="SetComponent" number_of_elements="1"
        default_values="-2">
        <Documentation>
          Which component of the attenuation to use, from 0. -1 takes the magnitude, and -2 takes
          every component as an energy band.
        </Documentation>
      </IntVectorProperty>

      <DoubleVectorProperty name="AttenuationScale" command="SetAttenuationScale"
        number_of_elements="1" default_values="1">
        <Documentation>
          A factor on the attenuation.
        </Documentation>
      </DoubleVectorProperty>

      <IntVectorProperty name="Units" command="SetUnits" number_of_elements="1" default_values="0">
        <EnumerationDomain name="enum">
          <Entry value="0" text="Attenuation" />
          <Entry value="1" text="Hounsfield" />
        </EnumerationDomain>
        <Documentation>
          Hounsfield reads a value as WaterAttenuation x (1 + value / 1000). Samples below -1000
          count as air.
        </Documentation>
      </IntVectorProperty>

      <DoubleVectorProperty name="WaterAttenuation" command="SetWaterAttenuation"
        number_of_elements="1" default_values="0.02">
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility" property="Units"
            value="1" />
        </Hints>
        <Documentation>
          Water's attenuation for each unit of length. The default is for millimetres, at about 60
          keV.
        </Documentation>
      </DoubleVectorProperty>

      <StringVectorProperty name="Emission" command="SelectEmission" number_of_elements="5"
        element_types="0 0 0 0 2" default_values="None;0;0;0;None" default_values_delimiter=";">
        <CellRayArrayListDomain name="array_list" none_string="None" input_domain_name="input_array">
          <RequiredProperties>
            <Property name="Input" function="Input" />
          </RequiredProperties>
        </CellRayArrayListDomain>
        <Documentation>
          An optional emissivity e, with dI/ds = e - mu I. It adds the array Intensity.
        </Documentation>
      </StringVectorProperty>

      <DoubleVectorProperty name="Backlight" command="SetBacklight" number_of_elements="1"
        default_values="1">
        <Documentation>
          The intensity where a ray starts. Use 0 for matter that shines by itself.
        </Documentation>
      </DoubleVectorProperty>

      <DoubleVectorProperty name="Spectrum" command="SetSpectrumValue"
        set_number_command="SetNumberOfSpectrumValues" use_index="1" repeat_command="1"
        number_of_elements_per_command="1" number_of_elements="0" panel_visibility="advanced">
        <Documentation>
          An optional weight for each energy band. Intensity is then the weighted sum of the bands.
        </Documentation>
      </DoubleVectorProperty>

      <DoubleVectorProperty name="Tolerance" command="SetTolerance" number_of_elements="1"
        default_values="0.001" panel_visibility="advanced">
        <Documentation>
          How closely curved cells are followed, as a share of the field's range and of the cell's
          size. Straight polynomial tetrahedra and images are exact whatever it is.
        </Documentation>
      </DoubleVectorProperty>

      <IntVectorProperty name="Reconstruction" command="SetReconstruction"
        number_of_elements="1" default_values="0" panel_visibility="advanced">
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

      <IntVectorProperty name="Projection" command="SetProjection" number_of_elements="1"
        default_values="0">
        <EnumerationDomain name="enum">
          <Entry value="0" text="Cone" />
          <Entry value="1" text="Parallel" />
          <Entry value="2" text="Pushbroom" />
          <Entry value="3" text="Pinhole" />
        </EnumerationDomain>
        <Documentation>
          Cone rays leave one point. Parallel rays are whole lines. Pushbroom has a fan for each
          row, whose source moves with the row. Pinhole has the cone's rays, travelled towards its apex.
        </Documentation>
      </IntVectorProperty>

      <DoubleVectorProperty name="Isocenter" command="SetIsocenter" number_of_elements="3"
        default_values="1e299 1e299 1e299">
        <CellRayBoundsDomain name="bounds" mode="normal" default_mode="mid">
          <RequiredProperties>
            <Property name="Input" function="Input" />
          </RequiredProperties>
        </CellRayBoundsDomain>
        <Documentation>
          The point that the middle of the beam passes through. 1e299 takes the centre of the data.
        </Documentation>
      </DoubleVectorProperty>

      <DoubleVectorProperty name="Direction" command="SetDirection" number_of_elements="3"
        default_values="0 0 -1">
        <Documentation>
          The direction of the beam.
        </Documentation>
      </DoubleVectorProperty>

      <DoubleVectorProperty name="ViewUp" command="SetViewUp" number_of_elements="3"
        default_values="0 1 0">
        <Documentation>
          Which way is up on the detector, and the axis of an orbit.
        </Documentation>
      </DoubleVectorProperty>

      <DoubleVectorProperty name="SourceToIsocenter" command="SetSourceToIsocenter"
        number_of_elements="1" default_values="0">
        <CellRayBoundsDomain name="bounds" mode="scaled_extent" scale_factor="3">
          <RequiredProperties>
            <Property name="Input" function="Input" />
          </RequiredProperties>
        </CellRayBoundsDomain>
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility" property="Projection"
            value="1" inverse="1" />
        </Hints>
        <Documentation>
          The distance from the source to the isocenter. 0 picks one from the data.
        </Documentation>
      </DoubleVectorProperty>

      <DoubleVectorProperty name="SourceToDetector" command="SetSourceToDetector"
        number_of_elements="1" default_values="0">
        <CellRayBoundsDomain name="bounds" mode="scaled_extent" scale_factor="4.5">
          <RequiredProperties>
            <Property name="Input" function="Input" />
          </RequiredProperties>
        </CellRayBoundsDomain>
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility" property="Projection"
            value="1" inverse="1" />
        </Hints>
        <Documentation>
          The distance from the source to the detector. Matter beyond the detector counts too. 0
          picks one from the data.
        </Documentation>
      </DoubleVectorProperty>

      <DoubleVectorProperty name="DetectorSize" command="SetDetectorSize" number_of_elements="2"
        default_values="0 0">
        <CellRayBoundsDomain name="bounds" mode="scaled_extent" scale_factor="1.53">
          <RequiredProperties>
            <Property name="Input" function="Input" />
          </RequiredProperties>
        </CellRayBoundsDomain>
        <Documentation>
          The width and the height of the detector. 0 picks a size that shows all of the data.
        </Documentation>
      </DoubleVectorProperty>

      <IntVectorProperty name="Resolution" command="SetResolution" number_of_elements="2"
        default_values="512 512">
        <Documentation>
          The number of pixels across and up.
        </Documentation>
      </IntVectorProperty>

      <IntVectorProperty name="NumberOfViews" command="SetNumberOfViews" number_of_elements="1"
        default_values="1">
        <IntRangeDomain name="range" min="1" />
        <Documentation>
          The number of views of an orbit about ViewUp.
        </Documentation>
      </IntVectorProperty>

      <DoubleVectorProperty name="AngleStep" command="SetAngleStep" number_of_elements="1"
        default_values="10">
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
            property="NumberOfViews" value="1" inverse="1" />
        </Hints>
        <Documentation>
          The right-handed turn from one view to the next, in degrees.
        </Documentation>
      </DoubleVectorProperty>

      <DoubleVectorProperty name="ProjectionMatrices" command="SetProjectionMatrixValue"
        set_number_command="SetNumberOfProjectionMatrixValues" use_index="1" repeat_command="1"
        number_of_elements_per_command="1" number_of_elements="0" panel_visibility="advanced">
        <Documentation>
          Twelve numbers a view, by rows: (i w, j w, w) = P (x, y, z, 1). They replace the beam, the
          detector size and the orbit.
        </Documentation>
      </DoubleVectorProperty>

      <IntVectorProperty name="Backend" command="SetBackend" number_of_elements="1"
        default_values="1" panel_visibility="advanced">
        <EnumerationDomain name="enum">
          <Entry value="1" text="CPU" />
          <Entry value="2" text="OpenGL" />
        </EnumerationDomain>
        <Documentation>
          What computes the images. OpenGL needs a display, and cannot do Pushbroom.
        </Documentation>
      </IntVectorProperty>

      <StringVectorProperty name="LastFrame" command="GetLastFrame" information_only="1"
        number_of_elements="1" default_values="{}" panel_visibility="never">
        <SimpleStringInformationHelper />
        <Documentation>
          What the last update took, as JSON: the back end, counts of cells and layers, and times.
        </Documentation>
      </StringVectorProperty>

      <PropertyGroup label="Matter">
        <Property name="Attenuation" />
        <Property name="Component" />
        <Property name="AttenuationScale" />
        <Property name="Units" />
        <Property name="WaterAttenuation" />
        <Property name="Tolerance" />
        <Property name="Reconstruction" />
      </PropertyGroup>
      <PropertyGroup label="Light">
        <Property name="Emission" />
        <Property name="Backlight" />
        <Property name="Spectrum" />
      </PropertyGroup>
      <PropertyGroup label="Beam">
        <Property name="Projection" />
        <Property name="Isocenter" />
        <Property name="Direction" />
        <Property name="ViewUp" />
        <Property name="SourceToIsocenter" />
        <Property name="SourceToDetector" />
      </PropertyGroup>
      <PropertyGroup label="Detector">
        <Property name="DetectorSize" />
        <Property name="Resolution" />
      </PropertyGroup>
      <PropertyGroup label="Views">
        <Property name="NumberOfViews" />
        <Property name="AngleStep" />
        <Property name="ProjectionMatrices" />
      </PropertyGroup>
      <Hints>
        <ShowInMenu category="CellRay" />
      </Hints>
    </SourceProxy>
  </ProxyGroup>
</ServerManagerConfiguration>
