using static System.FormattableString;

namespace VarPro.ML.Trees;

/// <summary>A half-space. A released feature takes the end of its range that most favours membership.</summary>
internal sealed class HyperplaneRule : VarProRule
{
    private readonly double _bound;
    private readonly (string Feature, double Coefficient, double Min, double Max)[] _terms;

    public HyperplaneRule(double bound, (string Feature, double Coefficient, double Min, double Max)[] terms)
        : base(terms.Select(term => term.Feature))
    {
        (_bound, _terms) = (bound, [.. terms]);
        if (!double.IsFinite(bound))
            throw new VarProException(Invariant($"A hyperplane's bound is {bound}. Give a finite number."));
        foreach (var term in terms.Where(term => !double.IsFinite(term.Coefficient) || term.Coefficient == 0 || !(term.Min <= term.Max)))
        {
            throw new VarProException(
                Invariant(
                    $"A hyperplane gives '{term.Feature}' the coefficient {term.Coefficient} and the range {term.Min} to {term.Max}. "
                ) + "Give a finite coefficient other than zero, and the lower end first."
            );
        }
    }

    public override bool Contains(ReadOnlySpan<double> values, ReadOnlySpan<bool> released)
    {
        double sum = 0;
        for (int i = 0; i < _terms.Length; i++)
        {
            sum +=
                _terms[i].Coefficient
                * (
                    !released[i] ? values[i]
                    : _terms[i].Coefficient > 0 ? _terms[i].Min
                    : _terms[i].Max
                );
        }

        return sum <= _bound;
    }

    public override string ToString() =>
        string.Join(" + ", _terms.Select(term => Invariant($"{term.Coefficient:G4} * {term.Feature}"))) + Invariant($" <= {_bound:G4}");
}
