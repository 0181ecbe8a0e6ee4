package show

var RenderAll = renderAll
