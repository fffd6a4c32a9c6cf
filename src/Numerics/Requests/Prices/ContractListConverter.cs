using System.Runtime.InteropServices;
using System.Text.Json;
using System.Text.Json.Serialization;
using CalGrid.Numerics.Market;

namespace CalGrid.Numerics.Requests;

/// <summary>
/// A list of contracts as a JSON array of objects. In a long list, a string stands for a run of plain contracts, which spares
/// the store a tree of JSON nodes. It is base64 of five little-endian doubles for each: the strike,
/// the two numbers of <see cref="Maturity.Pack"/>, 0 for a call or 1 for a put, and 0 for European or 1 for American.
/// </summary>
internal sealed class ContractListConverter : JsonConverter<IReadOnlyList<OptionTerms>>
{
    private const int ContractsPerRun = 500;
    private const int NumbersPerContract = 5;

    public override IReadOnlyList<OptionTerms> Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options)
    {
        if (reader.TokenType != JsonTokenType.StartArray)
        {
            throw new JsonException("Contracts must be an array, such as [{ \"strike\": 100, \"maturity\": 0.25 }].");
        }

        var contracts = new List<OptionTerms>();
        while (reader.Read() && reader.TokenType != JsonTokenType.EndArray)
        {
            if (reader.TokenType != JsonTokenType.String)
            {
                contracts.Add(ReadOne(ref reader, options, contracts.Count));
            }
            else if (reader.TryGetBytesFromBase64(out var bytes) && bytes.Length % (NumbersPerContract * sizeof(double)) == 0)
            {
                var run = MemoryMarshal.Cast<byte, double>(bytes).ToArray().Chunk(NumbersPerContract);
                contracts.AddRange(run.Select(numbers => Unpack(numbers) ?? throw NotAContract(contracts.Count)));
            }
            else
            {
                throw NotAContract(contracts.Count);
            }
        }

        return contracts;
    }

    public override void Write(Utf8JsonWriter writer, IReadOnlyList<OptionTerms> value, JsonSerializerOptions options)
    {
        writer.WriteStartArray();
        foreach (var run in value.Chunk(ContractsPerRun))
        {
            if (run.Length == ContractsPerRun && Array.TrueForAll(run, terms => Unpack(Pack(terms)) == terms))
            {
                writer.WriteBase64StringValue(MemoryMarshal.AsBytes(run.SelectMany(Pack).ToArray().AsSpan()));
            }
            else
            {
                Array.ForEach(run, terms => JsonSerializer.Serialize(writer, terms, options));
            }
        }

        writer.WriteEndArray();
    }

    private static JsonException NotAContract(int index) => new($"Contract {index + 1} must be an object with a strike and a maturity.");

    private static double[] Pack(OptionTerms terms)
    {
        var (length, unit) = terms.Maturity.Pack();
        return [terms.Strike, length, unit, (int)terms.Type, (int)terms.Exercise];
    }

    private static OptionTerms? Unpack(double[] numbers) =>
        numbers is [var strike, var length, var unit, 0 or 1, 0 or 1] && Maturity.Unpack(length, unit) is { } maturity
            ? new OptionTerms(strike, maturity) { Type = (OptionType)numbers[3], Exercise = (ExerciseStyle)numbers[4] }
            : null;

    // A nested call counts its path from the contract, so the contract's own place is put back in front.
    private static OptionTerms ReadOne(ref Utf8JsonReader reader, JsonSerializerOptions options, int position)
    {
        try
        {
            return JsonSerializer.Deserialize<OptionTerms>(ref reader, options) ?? throw NotAContract(position);
        }
        catch (JsonException error)
        {
            throw new JsonException(error.Message, $"$.contracts[{position}]{error.Path?.TrimStart('$')}", null, null, error);
        }
    }
}
