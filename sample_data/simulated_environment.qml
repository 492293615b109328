<!DOCTYPE qgis PUBLIC 'http://mrcc.com/qgis.dtd' 'SYSTEM'>
<qgis version="3.22.0" styleCategories="Symbology">
 <pipe>
  <rasterrenderer type="singlebandpseudocolor" band="1" opacity="1" alphaBand="-1"
   classificationMin="-2.58886446389472" classificationMax="2.456118303481398">
   <rastershader>
    <colorrampshader colorRampType="INTERPOLATED" classificationMode="1" clip="0"
     minimumValue="-2.58886446389472" maximumValue="2.456118303481398">
     <item value="-2.58886446389472" label="-2.589" color="#440154" alpha="255"/>
     <item value="-1.3276187720506907" label="-1.328" color="#3b528b" alpha="255"/>
     <item value="-0.066373080206661328" label="-0.06637" color="#21918c" alpha="255"/>
     <item value="1.194872611637368" label="1.195" color="#5ec962" alpha="255"/>
     <item value="2.4561183034813978" label="2.456" color="#fde725" alpha="255"/>
    </colorrampshader>
   </rastershader>
  </rasterrenderer>
 </pipe>
</qgis>
