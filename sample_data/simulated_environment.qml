<!DOCTYPE qgis PUBLIC 'http://mrcc.com/qgis.dtd' 'SYSTEM'>
<qgis version="3.22.0" styleCategories="Symbology">
 <pipe>
  <rasterrenderer type="singlebandpseudocolor" classificationMin="-1.8672293788148497" classificationMax="3.231836091316944" band="1" opacity="1" alphaBand="-1">
   <rastershader>
    <colorrampshader colorRampType="INTERPOLATED" classificationMode="1" clip="0"
     minimumValue="-1.8672293788148497" maximumValue="3.231836091316944">
     <item value="-1.8672293788148497" label="-1.867" color="#440154" alpha="255"/>
     <item value="-0.59246301128190115" label="-0.5925" color="#3b528b" alpha="255"/>
     <item value="0.68230335625104743" label="0.6823" color="#21918c" alpha="255"/>
     <item value="1.957069723783996" label="1.957" color="#5ec962" alpha="255"/>
     <item value="3.2318360913169442" label="3.232" color="#fde725" alpha="255"/>
    </colorrampshader>
   </rastershader>
  </rasterrenderer>
 </pipe>
</qgis>
