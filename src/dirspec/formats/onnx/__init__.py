"""What reading and writing ONNX models takes. `formats/onnx_models.py` is the reader."""
