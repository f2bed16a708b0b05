Feature: Basket

  Scenario: green
    Given a basket of 2 apples
    Then it holds 2 things

  Scenario: red
    Given a basket of 2 apples
    Then it holds 3 things

  @skip
  Scenario: skipped
    Given a basket of 2 apples
    Then it holds 3 things
