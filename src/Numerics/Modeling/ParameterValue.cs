using System.Collections.Immutable;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace CalGrid.Numerics.Modeling;

/// <summary>A number, a vector or a matrix, as in JSON. An entry that could not be computed is NaN here and null in JSON.</summary>
[JsonConverter(typeof(Converter))]
public sealed class ParameterValue
{
    private readonly double _number;
    private readonly ImmutableArray<ParameterValue> _items;

    private ParameterValue(double number) => _number = number;

    private ParameterValue(IEnumerable<ParameterValue> items) => _items = [.. items];

    /// <summary>Whether this is a single number.</summary>
    public bool IsNumber => _items.IsDefault;

    /// <summary>The value of a single number.</summary>
    /// <exception cref="InvalidOperationException">This is a vector or a matrix.</exception>
    public double Number => IsNumber ? _number : throw new InvalidOperationException("The parameter is not a single number.");

    /// <summary>The entries of a vector, or the rows of a matrix; empty for a single number.</summary>
    public ImmutableArray<ParameterValue> Items => IsNumber ? [] : _items;

    /// <summary>Wraps a single number.</summary>
    /// <param name="number">The value.</param>
    public static implicit operator ParameterValue(double number) => new(number);

    /// <summary>Copies a vector.</summary>
    /// <param name="vector">The entries.</param>
    public static implicit operator ParameterValue(double[] vector) => new(vector.Select(entry => new ParameterValue(entry)));

    /// <summary>Copies a matrix.</summary>
    /// <param name="matrix">The rows.</param>
    public static implicit operator ParameterValue(double[][] matrix) => new(matrix.Select(row => (ParameterValue)row));

    /// <summary>Copies out the entries of a vector.</summary>
    public double[] ToVector() => [.. Items.Select(item => item.Number)];

    /// <summary>Copies out the rows of a matrix.</summary>
    public double[][] ToMatrix() => [.. Items.Select(row => row.ToVector())];

    /// <summary>Every number with its name, counted from 1: <c>sigma[1]</c>, <c>transition[2][3]</c>.</summary>
    internal IEnumerable<(string Name, double Value)> Flatten(string name) =>
        IsNumber ? [(name, _number)] : _items.SelectMany((item, index) => item.Flatten($"{name}[{index + 1}]"));

    internal sealed class Converter : JsonConverter<ParameterValue>
    {
        public override bool HandleNull => true;

        public override ParameterValue Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options)
        {
            if (reader.TokenType != JsonTokenType.StartArray)
            {
                return reader.TokenType == JsonTokenType.Null ? double.NaN : reader.GetDouble();
            }

            var items = new List<ParameterValue>();
            while (reader.Read() && reader.TokenType != JsonTokenType.EndArray)
            {
                items.Add(Read(ref reader, typeToConvert, options));
            }

            return new ParameterValue(items);
        }

        public override void Write(Utf8JsonWriter writer, ParameterValue value, JsonSerializerOptions options)
        {
            if (!value.IsNumber)
            {
                writer.WriteStartArray();
                foreach (var item in value._items)
                {
                    Write(writer, item, options);
                }

                writer.WriteEndArray();
            }
            else if (double.IsFinite(value._number))
            {
                writer.WriteNumberValue(value._number);
            }
            else
            {
                writer.WriteNullValue();
            }
        }
    }
}
