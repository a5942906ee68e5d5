"""Reads grids with VTK and prints, for each, what it finds at one parametric point of every cell."""
import json
import sys

from vtkmodules.vtkCommonCore import reference
from vtkmodules.vtkIOLegacy import vtkUnstructuredGridReader
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader


def arrays(data):
    return [data.GetArray(i) for i in range(data.GetNumberOfArrays())]


def probe(grid, index):
    cell = grid.GetCell(index)
    point = [0.0] * 3
    weights = [0.0] * cell.GetNumberOfPoints()
    cell.EvaluateLocation(reference(0), [0.13, 0.21, 0.34], point, weights)
    values = {array.GetName(): array.GetTuple(index) for array in arrays(grid.GetCellData())}
    for array in arrays(grid.GetPointData()):
        rows = [array.GetTuple(cell.GetPointId(i)) for i in range(len(weights))]
        values[array.GetName()] = [sum(w * x for w, x in zip(weights, column)) for column in zip(*rows)]
    return {"type": cell.GetCellType(), "point": point, "values": values}


def read(path):
    reader = vtkXMLUnstructuredGridReader() if path.endswith(".vtu") else vtkUnstructuredGridReader()
    reader.SetFileName(path)
    reader.Update()
    grid = reader.GetOutput()
    return [probe(grid, index) for index in range(grid.GetNumberOfCells())]


print(json.dumps([read(path) for path in sys.argv[1:]]))
