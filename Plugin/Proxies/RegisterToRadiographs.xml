<ServerManagerConfiguration>
  <ProxyGroup name="filters">
    <SourceProxy name="RegisterToRadiographs" label="Register To Radiographs"
      class="vtkCellRayRegisterToRadiographs">
      <Documentation short_help="Find the pose and the shape of a model from X-rays.">
        Moves a model, and deforms an atlas, until its radiographs match the targets. The outputs
        are the moved model, overlays of the model in red on the targets in cyan, and the search's
        history.
      </Documentation>

      <InputProperty name="Input" command="SetInputConnection" port_index="0">
        <ProxyGroupDomain name="groups">
          <Group name="sources" />
          <Group name="filters" />
        </ProxyGroupDomain>
        <DataTypeDomain name="input_type" composite_data_supported="1">
          <DataType value="vtkDataSet" />
        </DataTypeDomain>
        <InputArrayDomain name="input_array" attribute_type="any" optional="1" />
        <Documentation>
          An atlas, a mesh with 3D cells, or an image.
        </Documentation>
      </InputProperty>

      <InputProperty name="Targets" command="AddInputConnection" clean_command="RemoveAllTargets"
        multiple_input="1" port_index="1">
        <ProxyGroupDomain name="groups">
          <Group name="sources" />
          <Group name="filters" />
        </ProxyGroupDomain>
        <DataTypeDomain name="input_type" composite_data_supported="1">
          <DataType value="vtkImageData" />
        </DataTypeDomain>
        <InputArrayDomain name="input_array" attribute_type="any" optional="1" />
        <Documentation>
          The radiographs: images, or a group of them. Every slice is a view.
        </Documentation>
      </InputProperty>

      <InputProperty name="Mask" command="AddInputConnection" clean_command="RemoveAllMasks"
        multiple_input="1" port_index="2">
        <ProxyGroupDomain name="groups">
          <Group name="sources" />
          <Group name="filters" />
        </ProxyGroupDomain>
        <DataTypeDomain name="input_type" composite_data_supported="1">
          <DataType value="vtkImageData" />
        </DataTypeDomain>
        <Hints>
          <Optional />
        </Hints>
        <Documentation>
          Optional images, one for all views or one for each. Pixels where they are zero do not
          count.
        </Documentation>
      </InputProperty>

      <OutputPort name="Model" index="0" />
      <OutputPort name="Overlays" index="1" />
      <OutputPort name="History" index="2" />

      <StringVectorProperty name="Attenuation" command="SelectAttenuation" number_of_elements="5"
        element_types="0 0 0 0 2" default_values=";0;0;0;" default_values_delimiter=";">
        <CellRayArrayListDomain name="array_list" attribute_type="Scalars"
          input_domain_name="input_array">
          <RequiredProperties>
            <Property name="Input" function="Input" />
          </RequiredProperties>
        </CellRayArrayListDomain>
        <Documentation>
          The model's attenuation, at any scale. A Bernstein field is picked by its name.
        </Documentation>
      </StringVectorProperty>

      <IntVectorProperty name="Units" command="SetUnits" number_of_elements="1" default_values="0">
        <EnumerationDomain name="enum">
          <Entry value="0" text="Attenuation" />
          <Entry value="1" text="Hounsfield" />
        </EnumerationDomain>
        <Documentation>
          Hounsfield reads a value as 1 + value / 1000. A CT needs it.
        </Documentation>
      </IntVectorProperty>

      <IntVectorProperty name="NumberOfModes" command="SetNumberOfModes" number_of_elements="1"
        default_values="10">
        <IntRangeDomain name="range" min="0" />
        <Documentation>
          The most modes of an atlas to search, after the rigid search. 0 keeps it rigid.
        </Documentation>
      </IntVectorProperty>

      <StringVectorProperty name="TargetArray" command="SelectTargetArray" number_of_elements="5"
        element_types="0 0 0 0 2" default_values=";0;0;0;Automatic" default_values_delimiter=";">
        <CellRayArrayListDomain name="array_list" none_string="Automatic"
          input_domain_name="input_array">
          <RequiredProperties>
            <Property name="Targets" function="Input" />
          </RequiredProperties>
        </CellRayArrayListDomain>
        <Documentation>
          The targets' array. Automatic takes the active scalars of each. Colours are
          averaged.
        </Documentation>
      </StringVectorProperty>

      <StringVectorProperty name="MaskArray" command="SetMaskArray" number_of_elements="1"
        default_values="" panel_visibility="advanced">
        <Documentation>
          The array of the Mask or, without a Mask, of the targets. Pixels where it is zero do
          not count.
        </Documentation>
      </StringVectorProperty>

      <IntVectorProperty name="Polarity" command="SetPolarity" number_of_elements="1"
        default_values="0">
        <EnumerationDomain name="enum">
          <Entry value="0" text="Automatic" />
          <Entry value="1" text="Dense Is Bright" />
          <Entry value="2" text="Dense Is Dark" />
        </EnumerationDomain>
        <Documentation>
          How dense matter shows. Automatic judges each view at the initial pose.
        </Documentation>
      </IntVectorProperty>

      <IntVectorProperty name="FlipHorizontally" command="SetFlipHorizontally"
        number_of_elements="1" default_values="0">
        <BooleanDomain name="bool" />
        <Documentation>
          Mirrors the targets and the masks from left to right.
        </Documentation>
      </IntVectorProperty>

      <IntVectorProperty name="FlipVertically" command="SetFlipVertically" number_of_elements="1"
        default_values="0">
        <BooleanDomain name="bool" />
        <Documentation>
          Mirrors the targets and the masks from top to bottom, for files that ParaView shows upside
          down.
        </Documentation>
      </IntVectorProperty>

      <IntVectorProperty name="Metric" command="SetMetric" number_of_elements="1"
        default_values="2">
        <EnumerationDomain name="enum">
          <Entry value="0" text="Mutual Information" />
          <Entry value="1" text="Normalized Cross Correlation" />
          <Entry value="2" text="Gradient Correlation" />
        </EnumerationDomain>
        <Documentation>
          What is made largest. Gradient correlation matches edges, and minds least what the model
          lacks.
        </Documentation>
      </IntVectorProperty>

      <DoubleVectorProperty name="InitialTranslation" command="SetInitialTranslation"
        number_of_elements="3" default_values="0 0 0">
        <Documentation>
          A shift of the model at the start, after the rotation.
        </Documentation>
      </DoubleVectorProperty>

      <DoubleVectorProperty name="InitialRotation" command="SetInitialRotation"
        number_of_elements="3" default_values="0 0 0">
        <Documentation>
          A turn about the model's centre at the start: degrees about x, y and z, applied in the
          order y, x, z.
        </Documentation>
      </DoubleVectorProperty>

      <DoubleVectorProperty name="InitialTransform" command="SetInitialTransform"
        number_of_elements="16" default_values="1 0 0 0 0 1 0 0 0 0 1 0 0 0 0 1" argument_is_array="1"
        panel_visibility="advanced">
        <Documentation>
          A rigid 4 x 4 matrix by rows, such as an earlier result's Transform. It acts before the
          initial rotation and translation.
        </Documentation>
      </DoubleVectorProperty>

      <DoubleVectorProperty name="InitialWeights" command="AddInitialWeight" number_of_elements="0"
        clean_command="RemoveAllInitialWeights" repeat_command="1"
        number_of_elements_per_command="1" panel_visibility="advanced">
        <Hints>
          <ShowLabel />
        </Hints>
        <Documentation>
          The weights at the start, in standard deviations. Modes that are not searched keep them.
        </Documentation>
      </DoubleVectorProperty>

      <DoubleVectorProperty name="MaximumTranslation" command="SetMaximumTranslation"
        number_of_elements="3" default_values="-1 -1 -1">
        <CellRayBoundsDomain name="bounds" mode="scaled_extent" scale_factor="0.25">
          <RequiredProperties>
            <Property name="Input" function="Input" />
          </RequiredProperties>
        </CellRayBoundsDomain>
        <Documentation>
          How far the model may move from its start along each axis. 0 holds it; a negative value is
          a quarter of the model's diagonal.
        </Documentation>
      </DoubleVectorProperty>

      <DoubleVectorProperty name="MaximumRotation" command="SetMaximumRotation"
        number_of_elements="3" default_values="30 30 30">
        <Documentation>
          How many degrees the model may turn from its start about each axis. 0 holds it.
        </Documentation>
      </DoubleVectorProperty>

      <DoubleVectorProperty name="MaximumWeight" command="SetMaximumWeight" number_of_elements="1"
        default_values="4">
        <DoubleRangeDomain name="range" min="0" />
        <Documentation>
          The largest size of a weight, in standard deviations.
        </Documentation>
      </DoubleVectorProperty>

      <DoubleVectorProperty name="ShapePenalty" command="SetShapePenalty" number_of_elements="1"
        default_values="0.002" panel_visibility="advanced">
        <DoubleRangeDomain name="range" min="0" />
        <Documentation>
          Draws the weights towards zero: the misfit is multiplied by exp(this x the sum of their
          squares).
        </Documentation>
      </DoubleVectorProperty>

      <IntVectorProperty name="WorkingResolution" command="SetWorkingResolution"
        number_of_elements="1" default_values="256" panel_visibility="advanced">
        <IntRangeDomain name="range" min="16" />
        <Documentation>
          The most pixels across the model's shadow at the finest level. Finer targets are averaged
          down.
        </Documentation>
      </IntVectorProperty>

      <IntVectorProperty name="NumberOfLevels" command="SetNumberOfLevels" number_of_elements="1"
        default_values="4" panel_visibility="advanced">
        <IntRangeDomain name="range" min="1" max="12" />
        <Documentation>
          The most levels from coarse to fine. Each has twice the resolution of the one before.
        </Documentation>
      </IntVectorProperty>

      <IntVectorProperty name="MaximumEvaluations" command="SetMaximumEvaluations"
        number_of_elements="1" default_values="1000" panel_visibility="advanced">
        <IntRangeDomain name="range" min="1" />
        <Documentation>
          The most evaluations of the metric at each level.
        </Documentation>
      </IntVectorProperty>

      <DoubleVectorProperty name="MinimumCorrelation" command="SetMinimumCorrelation"
        number_of_elements="1" default_values="0.9" panel_visibility="advanced">
        <DoubleRangeDomain name="range" min="-1" max="1" />
        <Documentation>
          The result counts as converged only if, in every view, its gradients correlate this well
          with the target's.
        </Documentation>
      </DoubleVectorProperty>

      <IntVectorProperty name="Projection" command="SetProjection" number_of_elements="1"
        default_values="0">
        <EnumerationDomain name="enum">
          <Entry value="0" text="Cone" />
          <Entry value="1" text="Parallel" />
          <Entry value="2" text="Pushbroom" />
        </EnumerationDomain>
        <Documentation>
          As in Radiograph. Matrices say themselves whether rays are parallel, but not whether they
          are a pushbroom's.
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
          The point that the middle of the beam passes through. 1e299 takes the centre of the model.
        </Documentation>
      </DoubleVectorProperty>

      <DoubleVectorProperty name="Direction" command="SetDirection" number_of_elements="3"
        default_values="0 0 -1">
        <Documentation>
          The direction of the beam in the first view.
        </Documentation>
      </DoubleVectorProperty>

      <DoubleVectorProperty name="ViewUp" command="SetViewUp" number_of_elements="3"
        default_values="0 1 0">
        <Documentation>
          Which way is up on the detector, and the axis of the turn between views.
        </Documentation>
      </DoubleVectorProperty>

      <DoubleVectorProperty name="SourceToIsocenter" command="SetSourceToIsocenter"
        number_of_elements="1" default_values="0">
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility" property="Projection"
            value="1" inverse="1" />
        </Hints>
        <Documentation>
          The distance from the source to the isocenter. Targets without matrices need it.
        </Documentation>
      </DoubleVectorProperty>

      <DoubleVectorProperty name="SourceToDetector" command="SetSourceToDetector"
        number_of_elements="1" default_values="0">
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility" property="Projection"
            value="1" inverse="1" />
        </Hints>
        <Documentation>
          The distance from the source to the detector. Targets without matrices need it.
        </Documentation>
      </DoubleVectorProperty>

      <DoubleVectorProperty name="DetectorSize" command="SetDetectorSize" number_of_elements="2"
        default_values="0 0">
        <Documentation>
          The width and the height of the detector. 0 takes the image's pixels times its spacing.
        </Documentation>
      </DoubleVectorProperty>

      <DoubleVectorProperty name="AngleStep" command="SetAngleStep" number_of_elements="1"
        default_values="90">
        <Documentation>
          The right-handed turn from one view to the next, in degrees.
        </Documentation>
      </DoubleVectorProperty>

      <DoubleVectorProperty name="ProjectionMatrices" command="AddProjectionMatrixValue"
        number_of_elements="0" clean_command="RemoveAllProjectionMatrices" repeat_command="1"
        number_of_elements_per_command="1" panel_visibility="advanced">
        <Hints>
          <ShowLabel />
        </Hints>
        <Documentation>
          Twelve numbers a view, by rows: (i w, j w, w) = P (x, y, z, 1). They replace the beam, and
          any matrices that the targets carry.
        </Documentation>
      </DoubleVectorProperty>

      <PropertyGroup label="Model">
        <Property name="Attenuation" />
        <Property name="Units" />
        <Property name="NumberOfModes" />
      </PropertyGroup>
      <PropertyGroup label="Targets">
        <Property name="TargetArray" />
        <Property name="MaskArray" />
        <Property name="Polarity" />
        <Property name="FlipHorizontally" />
        <Property name="FlipVertically" />
      </PropertyGroup>
      <PropertyGroup label="Start">
        <Property name="InitialTranslation" />
        <Property name="InitialRotation" />
        <Property name="InitialTransform" />
        <Property name="InitialWeights" />
      </PropertyGroup>
      <PropertyGroup label="Search">
        <Property name="Metric" />
        <Property name="MaximumTranslation" />
        <Property name="MaximumRotation" />
        <Property name="MaximumWeight" />
        <Property name="ShapePenalty" />
        <Property name="WorkingResolution" />
        <Property name="NumberOfLevels" />
        <Property name="MaximumEvaluations" />
        <Property name="MinimumCorrelation" />
      </PropertyGroup>
      <PropertyGroup label="Geometry Of Targets Without Matrices">
        <Property name="Projection" />
        <Property name="Isocenter" />
        <Property name="Direction" />
        <Property name="ViewUp" />
        <Property name="SourceToIsocenter" />
        <Property name="SourceToDetector" />
        <Property name="DetectorSize" />
        <Property name="AngleStep" />
        <Property name="ProjectionMatrices" />
      </PropertyGroup>
      <Hints>
        <ShowInMenu category="CellRay" />
        <Visibility replace_input="1" />
        <View type="None" port="1" />
        <View type="None" port="2" />
        <RepresentationType view="RenderView" type="Slice" port="1" />
      </Hints>
    </SourceProxy>
  </ProxyGroup>
</ServerManagerConfiguration>
