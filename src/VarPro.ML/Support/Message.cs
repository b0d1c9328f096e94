namespace VarPro.ML.Support;

internal enum MessageKind
{
    Warning,
    Note,
    Error,
}

/// <summary>An option that a message names and, if it asks for one, the value.</summary>
internal sealed record NamedOption(string Name, object? Value)
{
    public override string ToString() => Value is null ? Name : $"set {Name} to {(Value is bool truth ? truth ? "true" : "false" : Value)}";
}

/// <summary>Words for the user, joined with +. The options in them stay apart, so that the tool can spell each as its flag.</summary>
internal sealed record Message(object[] Parts)
{
    public MessageKind Kind { get; init; }

    /// <summary>A sentence that offers this option in place of a guess.</summary>
    public Message Override => "Override with " + this + ".";

    public static implicit operator Message(string text) => new([text]);

    public static Message operator +(Message first, Message second) => first with { Parts = [.. first.Parts, .. second.Parts] };

    public static Message operator +(string first, Message second) => second with { Parts = [first, .. second.Parts] };

    public static Message operator +(Message first, string second) => first with { Parts = [.. first.Parts, second] };

    public static Message Option(string name, object? value = null) => new([new NamedOption(name, value)]);

    public string Spelled(Func<NamedOption, string>? spell) =>
        string.Concat(Parts.Select(part => spell is not null && part is NamedOption option ? spell(option) : part.ToString()));

    public override string ToString() => Spelled(null);
}
