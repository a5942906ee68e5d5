<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-rheolef-field">
    <comment>Finite element field</comment>
    <glob pattern="*.field"/>
  </mime-type>
  <mime-type type="application/x-rheolef-branch">
    <comment>Family of fields</comment>
    <glob pattern="*.branch"/>
  </mime-type>
  <mime-type type="application/x-alberta-macro">
    <comment>ALBERTA macro mesh</comment>
    <sub-class-of type="text/plain"/>
    <glob pattern="*.amc"/>
  </mime-type>

  <!-- Other programs use .dat, .geo and .msh too, so these types go by content and claim no extension. -->
  <mime-type type="application/x-alberta-parameters">
    <comment>Parameter file</comment>
    <sub-class-of type="text/plain"/>
    <magic priority="30"><match type="string" offset="0:2048" value="macro file name"/></magic>
  </mime-type>
  <mime-type type="application/x-rheolef-geo">
    <comment>Rheolef mesh</comment>
    <sub-class-of type="text/plain"/>
    <magic priority="30">
      <match type="string" offset="0" value="#!geo"/>
      <match type="string" offset="0:1" value="mesh\n"/>
    </magic>
  </mime-type>
  <mime-type type="application/x-gmsh-mesh">
    <comment>Gmsh mesh</comment>
    <magic priority="30"><match type="string" offset="0" value="$MeshFormat"/></magic>
  </mime-type>
</mime-info>
