package io.github.qalpha.input.binary;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.gson.JsonArray;
import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonParseException;
import com.google.gson.JsonParser;
import io.github.qalpha.input.source.Candidate;
import io.github.qalpha.input.source.Choice;
import io.github.qalpha.input.source.Fault;
import io.github.qalpha.input.source.Limits;
import io.github.qalpha.input.source.Source;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** One two-dimensional tensor of a safetensors file: a length, a JSON header, and the data. */
public final class SafetensorsFile {
  private static final Map<String, ElementType> TYPES =
      Map.of(
          "F16", ElementType.FLOAT16,
          "BF16", ElementType.BFLOAT16,
          "F32", ElementType.FLOAT32,
          "F64", ElementType.FLOAT64,
          "I8", ElementType.INT8,
          "U8", ElementType.UINT8);

  /** The offsets count from the end of the header. */
  private record Tensor(ElementType type, long rows, long dimensions, long start, long end) {}

  private SafetensorsFile() {}

  public static Source open(Path path, Choice choice) throws IOException {
    return MatrixSource.of(() -> BinaryFile.open(path, file -> matrix(file, choice)));
  }

  private static Matrix matrix(BinaryFile file, Choice choice) throws IOException {
    long length = file.size() < Long.BYTES ? -1 : file.read(0, Long.BYTES).getLong();
    if (length < 0 || length > file.size() - Long.BYTES) {
      throw damaged("it does not start with a whole header");
    }
    if (length > Limits.CHARACTERS) {
      throw Fault.of(
          "its header is longer than the limit of %,d bytes; save the vectors as one tensor",
          Limits.CHARACTERS);
    }
    Tensor tensor =
        choice
            .among(
                matrices(UTF_8.decode(file.read(Long.BYTES, (int) length)).toString()),
                "tensor",
                "no tensor is a matrix of F16, BF16, F32, F64, I8 or U8; save one of shape (vectors, dimensions)")
            .value();
    if (tensor.start() < 0 || tensor.end() < tensor.start() || tensor.start() > file.size()) {
      throw damaged("the tensor lies outside the file");
    }
    long data = Long.BYTES + length;
    DenseLayout layout =
        DenseLayout.plain(tensor.type(), tensor.rows(), tensor.dimensions(), data + tensor.start());
    return new DenseMatrix(file, layout, data + Math.min(tensor.end(), file.size()));
  }

  private static List<Candidate<Tensor>> matrices(String header) throws Fault {
    List<Candidate<Tensor>> matrices = new ArrayList<>();
    try {
      for (var entry : JsonParser.parseString(header).getAsJsonObject().entrySet()) {
        if (entry.getKey().equals("__metadata__")) {
          continue;
        }
        JsonObject description = entry.getValue().getAsJsonObject();
        ElementType type = TYPES.get(member(description, "dtype").getAsString());
        JsonArray shape = member(description, "shape").getAsJsonArray();
        JsonArray offsets = member(description, "data_offsets").getAsJsonArray();
        if (type != null && shape.size() == 2 && offsets.size() == 2) {
          Tensor tensor =
              new Tensor(
                  type,
                  shape.get(0).getAsLong(),
                  shape.get(1).getAsLong(),
                  offsets.get(0).getAsLong(),
                  offsets.get(1).getAsLong());
          matrices.add(
              Candidate.ofMatrix(entry.getKey(), tensor.rows(), tensor.dimensions(), tensor));
        }
      }
    } catch (JsonParseException
        | IllegalStateException
        | UnsupportedOperationException
        | NumberFormatException e) {
      throw damaged("its header does not describe tensors");
    }
    return matrices;
  }

  private static JsonElement member(JsonObject object, String name) throws Fault {
    if (!object.has(name)) {
      throw damaged("a tensor has no " + name);
    }
    return object.get(name);
  }

  private static Fault damaged(String cause) {
    return Fault.of("not readable as safetensors (%s); copy or export the file again", cause);
  }
}
